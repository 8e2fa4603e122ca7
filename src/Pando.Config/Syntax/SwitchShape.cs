using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// The shape of a keyword that is short for a map in which that key is true. Validating expands <c>auto</c> to
/// <c>{auto: true}</c>, so that a later file can add other keys to it.
/// </summary>
internal sealed record SwitchShape(string Key) : Shape
{
    private readonly KeywordShape _keyword = new(Key);

    public override string Expected => Key;

    public override bool MatchesType(ConfigNode node) => _keyword.MatchesType(node);

    public override JsonObject ToJsonSchema() => _keyword.ToJsonSchema();

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Create(node.Location, (Key, ScalarNode.FromBoolean(node.Location, true)));
}
