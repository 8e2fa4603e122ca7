using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// Gives a name to the shape of a config value, so that the JSON Schema for editors can define it once and refer to it
/// wherever it is used. It validates just as the shape that it wraps does.
/// </summary>
internal sealed record NamedShape(string Name, Shape Shape) : Shape
{
    public override string Expected => Shape.Expected;

    public override bool MatchesType(ConfigNode node) => Shape.MatchesType(node);

    public override JsonObject ToJsonSchema() => CreateAnyOf(new JsonObject { ["$ref"] = $"#/definitions/{Name}" });

    protected override ConfigNode Normalize(ConfigNode node, string name) => Shape.Validate(node, name);
}
