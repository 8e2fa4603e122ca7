using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// The shape of a config value that has several forms, such as a string or a list. The first choice whose
/// <see cref="Shape.MatchesType"/> accepts the value validates it, and no later choice is tried.
/// </summary>
internal sealed record OneOfShape(params Shape[] Choices) : Shape
{
    public override string Expected => string.Join(", or ", Choices.Select(choice => choice.Expected).Distinct());

    public override bool MatchesType(ConfigNode node) => Choices.Any(choice => choice.MatchesType(node));

    public override JsonObject ToJsonSchema() => CreateAnyOf(Choices.Select(choice => choice.ToJsonSchema()));

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        Choices.First(choice => choice.MatchesType(node)).Validate(node, name);
}
