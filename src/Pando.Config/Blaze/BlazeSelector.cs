using Pando.Model.Configuration;

namespace Pando.Config.Blaze;

/// <summary>
/// Translates the Blaze build tool's project selectors into pando's. A selector is <c>all</c>, a list of names, or a
/// map with <c>include</c>, <c>exclude</c> or <c>tags</c>. Only the regular expressions in a map need to change.
/// </summary>
internal static class BlazeSelector
{
    public static ConfigNode? Translate(ConfigNode? selector) =>
        selector is MapNode ? MapNode.Create(selector.Location, selector.Entries.Select(TranslateEntry)) : selector;

    /// <summary>Blaze's regular expressions match any part of a name, and pando's must match all of it.</summary>
    private static MapEntry TranslateEntry(MapEntry entry)
    {
        if (entry.Key == "tags")
            return entry;

        var patterns = entry.Value.Texts.Select(pattern => $".*(?:{pattern}).*");
        return entry with { Value = ListNode.FromTexts(entry.Value.Location, patterns) };
    }
}
