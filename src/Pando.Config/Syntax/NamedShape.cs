using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>A shape that the JSON Schema defines once, and refers to by name wherever it is used.</summary>
internal sealed record NamedShape(string Name, Shape Shape) : Shape
{
    public override string Expected => Shape.Expected;

    public override bool MatchesType(ConfigNode node) => Shape.MatchesType(node);

    public override JsonObject ToJsonSchema() => CreateAnyOf(new JsonObject { ["$ref"] = $"#/definitions/{Name}" });

    protected override ConfigNode Normalize(ConfigNode node, string name) => Shape.Validate(node, name);
}
