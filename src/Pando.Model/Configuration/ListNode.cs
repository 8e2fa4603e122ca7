using System.Text.Json;

namespace Pando.Model.Configuration;

/// <summary>A list in a config file.</summary>
/// <param name="Location">Where it starts.</param>
/// <param name="Values">Its items.</param>
/// <param name="AppendsOnMerge">
/// Whether <see cref="ConfigNode.Merge"/> appends it to an earlier config file's list, instead of replacing that list.
/// </param>
internal sealed record ListNode(SourceLocation Location, IReadOnlyList<ConfigNode> Values, bool AppendsOnMerge = false)
    : ConfigNode(Location)
{
    public override IReadOnlyList<ConfigNode> Items => Values;

    /// <summary>Creates a list of strings.</summary>
    public static ListNode FromTexts(SourceLocation location, IEnumerable<string> texts) =>
        new(location, [.. texts.Select(text => new ScalarNode(location, text, IsQuoted: true))]);

    public override IEnumerable<string> Flatten() => ["[", .. Values.SelectMany(item => item.Flatten()), "]"];

    public override void WriteTo(Utf8JsonWriter json)
    {
        json.WriteStartArray();
        foreach (var item in Values)
            item.WriteTo(json);

        json.WriteEndArray();
    }
}
