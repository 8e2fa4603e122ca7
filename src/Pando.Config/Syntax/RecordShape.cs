using System.Text.Json.Nodes;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Syntax;

/// <summary>
/// The shape of a config value that is a map with fixed keys. A key whose value is null, as in YAML's <c>timeout:</c>,
/// counts as absent, and validating removes it.
/// </summary>
internal sealed record RecordShape(params KeyShape[] Keys) : Shape
{
    /// <summary>Whether unknown keys are allowed, as they must be in a format that another tool may extend.</summary>
    public bool AllowsUnknownKeys { get; init; }

    /// <summary>Keys of which at most one may be set.</summary>
    public string[] ExclusiveKeys { get; init; } = [];

    public override string Expected => "a map";

    public override bool MatchesType(ConfigNode node) => node is MapNode;

    public override JsonObject ToJsonSchema()
    {
        var properties = new JsonObject();
        foreach (var key in Keys)
        {
            var property = key.Shape.ToJsonSchema();
            property["description"] = key.Description;
            properties[key.Name] = property;
        }

        var schema = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = AllowsUnknownKeys,
            ["properties"] = properties,
        };

        JsonNode[] requiredNames = [.. Keys.Where(key => key.IsRequired).Select(JsonNode (key) => key.Name)];
        if (requiredNames.Length > 0)
            schema["required"] = new JsonArray(requiredNames);

        return schema;
    }

    protected override ConfigNode Normalize(ConfigNode node, string name)
    {
        var entries = new List<MapEntry>();
        foreach (var entry in node.Entries)
        {
            var shape = FindValueShape(entry, name);
            if (entry.Value is not ScalarNode { Value: null })
                entries.Add(entry with { Value = shape.Validate(entry.Value, $"'{entry.Key}'") });
        }

        var exclusiveEntries = entries.FindAll(entry => ExclusiveKeys.Contains(entry.Key));
        if (exclusiveEntries is [var first, var second, ..])
            throw second.Location.CreateError($"{name} has both '{first.Key}' and '{second.Key}'. Keep one.");

        var missingKey = Keys.FirstOrDefault(key => key.IsRequired && !entries.Exists(entry => entry.Key == key.Name));
        if (missingKey is not null)
            throw node.Location.CreateError($"{name} needs '{missingKey.Name}'.");

        return MapNode.Create(node.Location, entries);
    }

    private Shape FindValueShape(MapEntry entry, string recordName)
    {
        var knownKey = Keys.FirstOrDefault(key => key.Name == entry.Key);
        if (knownKey is not null)
            return knownKey.Shape;
        if (AllowsUnknownKeys)
            return Anything;

        var suggestion = Suggestions.Suggest(entry.Key, Keys.Select(key => key.Name));
        throw entry.Location.CreateError($"unknown key '{entry.Key}' in {recordName}.{suggestion}");
    }
}
