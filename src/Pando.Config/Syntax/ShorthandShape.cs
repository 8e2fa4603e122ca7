using System.Text.Json.Nodes;
using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// The shape of a config value that is short for a map with one key. Validating expands it to that map: with the key
/// <c>task</c>, <c>build</c> becomes <c>{task: build}</c>.
/// </summary>
internal sealed record ShorthandShape(Shape Value, string Key) : Shape
{
    public override string Expected => Value.Expected;

    public override bool MatchesType(ConfigNode node) => Value.MatchesType(node);

    public override JsonObject ToJsonSchema() => Value.ToJsonSchema();

    protected override ConfigNode Normalize(ConfigNode node, string name) =>
        MapNode.Create(node.Location, (Key, Value.Validate(node, name)));
}
