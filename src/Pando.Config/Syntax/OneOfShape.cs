using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>One of several shapes. The first that is of the right sort validates the value.</summary>
internal sealed record OneOfShape(params Shape[] Choices) : Shape
{
    public override string Expected => string.Join(", or ", Choices.Select(choice => choice.Expected).Distinct());

    public override bool MatchesType(ConfigNode node) => Choices.Any(choice => choice.MatchesType(node));

    public override JsonObject ToJsonSchema() => CreateAnyOf(Choices.Select(choice => choice.ToJsonSchema()));

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        Choices.First(choice => choice.MatchesType(node)).Validate(node, name);
}
