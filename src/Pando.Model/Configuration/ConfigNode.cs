using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Platform;

namespace Pando.Model.Configuration;

/// <summary>A value from a config file, whatever the file's format.</summary>
internal abstract partial record ConfigNode(SourceLocation Place)
{
    public virtual ConfigNode? this[string key] => null;

    public virtual string? Text => null;

    public virtual IReadOnlyList<ConfigNode> Items => [];

    public virtual IEnumerable<MapEntry> Entries => [];

    public bool? Flag => bool.TryParse(Text, out var flag) ? flag : null;

    public string[] Texts => [.. Items.Select(item => item.Text).OfType<string>()];

    /// <summary>The value as a series of texts, which two values share only if they are equal.</summary>
    public IEnumerable<string> Flatten() =>
        this switch
        {
            MapNode => ["{", .. Entries.SelectMany(entry => entry.Value.Flatten().Prepend(entry.Key)), "}"],
            ListNode => ["[", .. Items.SelectMany(item => item.Flatten()), "]"],
            _ => [$"={Text}"],
        };

    /// <summary>Writes it as JSON. Text that was not in quotes is a number, true or false, if it reads as one.</summary>
    public void WriteTo(Utf8JsonWriter json)
    {
        switch (this)
        {
            case MapNode:
                json.WriteStartObject();
                foreach (var entry in Entries)
                {
                    json.WritePropertyName(entry.Key);
                    entry.Value.WriteTo(json);
                }

                json.WriteEndObject();
                break;
            case ListNode:
                json.WriteStartArray();
                foreach (var item in Items)
                    item.WriteTo(json);
                json.WriteEndArray();
                break;
            case ScalarNode { IsQuoted: false, Value: { } plain } when Literal().IsMatch(plain):
                json.WriteRawValue(plain.ToLowerInvariant());
                break;
            default:
                json.WriteStringValue(Text);
                break;
        }
    }

    public string ToJson() => Encoding.UTF8.GetString(JsonWriting.ToBytes(WriteTo));

    /// <summary>Lays a later layer over this one: maps merge, lists replace, and tags add up.</summary>
    public static ConfigNode? Merge(ConfigNode? earlier, ConfigNode? later)
    {
        if (earlier is not MapNode first || later is not MapNode second)
            return later ?? earlier;

        var merged = new OrderedDictionary<string, MapEntry>(first.Members);
        foreach (var (key, entry) in second.Members)
        {
            merged[key] = entry with
            {
                Value = (first[key], entry.Value) is (ListNode before, ListNode { AddsUp: true } after)
                    ? after with
                    {
                        Values = [.. before.Values, .. after.Values],
                    }
                    : Merge(first[key], entry.Value)!,
            };
        }

        return new MapNode(second.Place, merged);
    }

    [GeneratedRegex(@"\A(?:true|false|-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)\z", RegexOptions.IgnoreCase)]
    private static partial Regex Literal();
}

/// <summary>Text, a number, true or false, all kept as written. Null has no text.</summary>
internal sealed record ScalarNode(SourceLocation Place, string? Value, bool IsQuoted = false) : ConfigNode(Place)
{
    public override string? Text => Value;

    public static ScalarNode Of(SourceLocation place, bool flag) => new(place, flag ? "true" : "false");
}

internal sealed record ListNode(SourceLocation Place, IReadOnlyList<ConfigNode> Values, bool AddsUp = false)
    : ConfigNode(Place)
{
    public override IReadOnlyList<ConfigNode> Items => Values;

    public static ListNode Of(SourceLocation place, IEnumerable<string> texts) =>
        new(place, [.. texts.Select(text => new ScalarNode(place, text, IsQuoted: true))]);
}

internal sealed record MapNode(SourceLocation Place, OrderedDictionary<string, MapEntry> Members) : ConfigNode(Place)
{
    public override ConfigNode? this[string key] => Members.GetValueOrDefault(key)?.Value;

    public override IEnumerable<MapEntry> Entries => Members.Values;

    public static MapNode Of(SourceLocation place, params IEnumerable<(string Key, ConfigNode? Value)> members) =>
        Of(
            place,
            members
                .Where(member => member.Value is not null)
                .Select(member => new MapEntry(member.Key, member.Value!.Place, member.Value))
        );

    public static MapNode OfTexts(SourceLocation place, params IEnumerable<(string Key, string Text)> members) =>
        Of(
            place,
            members.Select(member => new MapEntry(
                member.Key,
                place,
                new ScalarNode(place, member.Text, IsQuoted: true)
            ))
        );

    /// <exception cref="UsageException">A key is there twice.</exception>
    public static MapNode Of(SourceLocation place, IEnumerable<MapEntry> entries)
    {
        var members = new OrderedDictionary<string, MapEntry>();
        foreach (var entry in entries.Where(entry => !members.TryAdd(entry.Key, entry)))
        {
            throw entry.Place.Error(
                $"'{entry.Key}' is already set on line {members[entry.Key].Place.Line}. Keep one of them."
            );
        }
        return new(place, members);
    }
}

internal sealed record MapEntry(string Key, SourceLocation Place, ConfigNode Value);
