using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>The shape of a config value that is a map whose keys the user chooses, such as <c>env</c>.</summary>
/// <param name="Value">The shape of each value.</param>
/// <param name="Key">The shape of each key. Null allows any.</param>
internal sealed record MapShape(Shape Value, Shape? Key = null) : Shape
{
    public override string Expected => "a map";

    public override bool MatchesType(ConfigNode node) => node is MapNode;

    public override JsonObject ToJsonSchema() =>
        new() { ["type"] = "object", ["additionalProperties"] = Value.ToJsonSchema() };

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Create(node.Location, node.Entries.Select(entry => NormalizeEntry(entry, name)));

    private MapEntry NormalizeEntry(MapEntry entry, string mapName)
    {
        // The key is validated only for the error that this may throw. It is kept as written.
        Key?.Validate(new ScalarNode(entry.Location, entry.Key), $"each key of {mapName}");
        return entry with { Value = Value.Validate(entry.Value, $"'{entry.Key}'") };
    }
}
