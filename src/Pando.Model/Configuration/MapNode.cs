using System.Text.Json;
using Pando.Platform;

namespace Pando.Model.Configuration;

/// <summary>A map in a config file. It keeps the order of its keys.</summary>
internal sealed record MapNode(SourceLocation Location, OrderedDictionary<string, MapEntry> Members)
    : ConfigNode(Location)
{
    public override ConfigNode? this[string key] => Members.GetValueOrDefault(key)?.Value;

    public override IEnumerable<MapEntry> Entries => Members.Values;

    /// <summary>Creates a map of the members whose value is not null.</summary>
    public static MapNode Create(SourceLocation location, params IEnumerable<(string Key, ConfigNode? Value)> members)
    {
        var entries = members
            .Where(member => member.Value is not null)
            .Select(member => new MapEntry(member.Key, member.Value!.Location, member.Value));
        return Create(location, entries);
    }

    /// <summary>Creates a map of entries, each of which keeps its own location.</summary>
    /// <exception cref="UsageException">A key is there twice.</exception>
    public static MapNode Create(SourceLocation location, IEnumerable<MapEntry> entries)
    {
        var members = new OrderedDictionary<string, MapEntry>();
        foreach (var entry in entries)
        {
            if (members.TryAdd(entry.Key, entry))
                continue;

            var firstLine = members[entry.Key].Location.Line;
            throw entry.Location.CreateError($"'{entry.Key}' is already set on line {firstLine}. Keep one of them.");
        }

        return new MapNode(location, members);
    }

    /// <summary>Creates a map whose values are all strings. With no members, it gives an empty map.</summary>
    public static MapNode FromTexts(SourceLocation location, params IEnumerable<(string Key, string Text)> members)
    {
        MapEntry CreateEntry((string Key, string Text) member) =>
            new(member.Key, location, new ScalarNode(location, member.Text, IsQuoted: true));

        return Create(location, members.Select(CreateEntry));
    }

    public override IEnumerable<string> Flatten() =>
        ["{", .. Entries.SelectMany(entry => entry.Value.Flatten().Prepend(entry.Key)), "}"];

    public override void WriteTo(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        foreach (var entry in Entries)
        {
            json.WritePropertyName(entry.Key);
            entry.Value.WriteTo(json);
        }

        json.WriteEndObject();
    }
}
