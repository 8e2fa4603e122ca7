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

    /// <summary>
    /// Gives a reference inside an <c>anyOf</c> of one choice. A description may be added to the result, and JSON
    /// Schema's draft 7 ignores any key that is next to a <c>$ref</c>.
    /// </summary>
    public override JsonObject ToJsonSchema() => CreateAnyOf(new JsonObject { ["$ref"] = $"#/definitions/{Name}" });

    protected override ConfigNode Normalize(ConfigNode node, string name) => Shape.Validate(node, name);
}
