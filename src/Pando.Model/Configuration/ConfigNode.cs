using System.Text;
using System.Text.Json;
using Pando.Platform;

namespace Pando.Model.Configuration;

/// <summary>
/// A value from a config file, whatever the file's format: a map, a list or a scalar. Asking a node for what its type
/// does not have, such as the items of a map, gives null or an empty sequence. So
/// <c>node["cache"]?["expires"]?.Text</c> needs no type checks.
/// </summary>
internal abstract record ConfigNode(SourceLocation Location)
{
    /// <summary>The value of a map's key.</summary>
    public virtual ConfigNode? this[string key] => null;

    /// <summary>The text of a scalar.</summary>
    public virtual string? Text => null;

    /// <summary>The items of a list.</summary>
    public virtual IReadOnlyList<ConfigNode> Items => [];

    /// <summary>The entries of a map, in the order in which they were written.</summary>
    public virtual IEnumerable<MapEntry> Entries => [];

    /// <summary>The value of a scalar that reads as true or false.</summary>
    public bool? Boolean => bool.TryParse(Text, out var value) ? value : null;

    /// <summary>The text of each item of a list. Items that have none are left out.</summary>
    public string[] Texts => [.. Items.Select(item => item.Text).OfType<string>()];

    /// <summary>
    /// Lays a later config file's value over an earlier one's, and changes neither. Maps merge key by key. Any other
    /// value replaces the earlier one, except for a list that asks to be appended, as tags do. The result is null only
    /// if both values are.
    /// </summary>
    public static ConfigNode? Merge(ConfigNode? earlier, ConfigNode? later)
    {
        if (earlier is not MapNode earlierMap || later is not MapNode laterMap)
            return later ?? earlier;

        var members = new OrderedDictionary<string, MapEntry>(earlierMap.Members);
        foreach (var (key, entry) in laterMap.Members)
            members[key] = entry with { Value = MergeMember(earlierMap[key], entry.Value) };

        return new MapNode(laterMap.Location, members);
    }

    /// <summary>Gives the value's structure and text, without its locations, as a series of strings to hash.</summary>
    public abstract IEnumerable<string> Flatten();

    /// <summary>Writes it as JSON. Unquoted text becomes a number, true or false, if it reads as one.</summary>
    public abstract void WriteTo(Utf8JsonWriter json);

    public string ToJson() => Encoding.UTF8.GetString(JsonWriting.ToBytes(WriteTo));

    private static ConfigNode MergeMember(ConfigNode? earlier, ConfigNode later)
    {
        if (earlier is ListNode earlierList && later is ListNode { AppendsOnMerge: true } laterList)
            return laterList with { Values = [.. earlierList.Values, .. laterList.Values] };

        return Merge(earlier, later)!;
    }
}
