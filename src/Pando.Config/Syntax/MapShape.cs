using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>A map whose keys the user chooses.</summary>
/// <param name="Value">The shape of each value.</param>
/// <param name="Key">The shape of each key. Null allows any.</param>
internal sealed record MapShape(Shape Value, Shape? Key = null) : Shape
{
    public override string Expected => "a map";

    public override bool Fits(ConfigNode node) => node is MapNode;

    public override JsonObject ToSchema() => new() { ["type"] = "object", ["additionalProperties"] = Value.ToSchema() };

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Of(node.Place, node.Entries.Select(entry => NormalizeEntry(entry, name)));

    private MapEntry NormalizeEntry(MapEntry entry, string mapName)
    {
        Key?.Check(new ScalarNode(entry.Place, entry.Key), $"each key of {mapName}");
        return entry with { Value = Value.Check(entry.Value, $"'{entry.Key}'") };
    }
}
