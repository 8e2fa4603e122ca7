using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>A value that is short for a map with one key. Validating expands it to that map.</summary>
internal sealed record ShorthandShape(Shape Value, string Key) : Shape
{
    public override string Expected => Value.Expected;

    public override bool Fits(ConfigNode node) => Value.Fits(node);

    public override JsonObject ToSchema() => Value.ToSchema();

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Of(node.Place, (Key, Value.Check(node, name)));
}
