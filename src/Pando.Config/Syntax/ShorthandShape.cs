using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>A value that is short for a map with one key. Validating expands it to that map.</summary>
internal sealed record ShorthandShape(Shape Value, string Key) : Shape
{
    public override string Expected => Value.Expected;

    public override bool MatchesType(ConfigNode node) => Value.MatchesType(node);

    public override JsonObject ToJsonSchema() => Value.ToJsonSchema();

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Create(node.Location, (Key, Value.Validate(node, name)));
}
