using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>One of several shapes. The first that is of the right sort validates the value.</summary>
internal sealed record EitherShape(params Shape[] Choices) : Shape
{
    public override string Expected => string.Join(", or ", Choices.Select(choice => choice.Expected).Distinct());

    public override bool Fits(ConfigNode node) => Choices.Any(choice => choice.Fits(node));

    public override JsonObject ToSchema() => CreateAnyOf(Choices.Select(choice => choice.ToSchema()));

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        Choices.First(choice => choice.Fits(node)).Check(node, name);
}
