using Pando.Model.Configuration;

namespace Pando.Config.Syntax;

/// <summary>
/// Guesses where each value of a Jsonnet program's result was written, so that errors can point at a line: jsonnet's
/// output has no line numbers. A key or a list item is searched for as text, first after its parent's position, and
/// then from the start of each file.
/// </summary>
/// <param name="sources">The main file, and then the imported ones.</param>
internal sealed class JsonnetLocator(IReadOnlyList<SourceFile> sources)
{
    /// <summary>Gives a copy of the tree whose locations are in the sources.</summary>
    public ConfigNode AssignLocations(ConfigNode tree) => AssignLocations(tree, CreatePosition(sources[0], index: 0));

    private static Position CreatePosition(SourceFile source, int index) => new(source.GetLocation(index), index);

    /// <summary>Finds a word that is a key or is in quotes, and not the end of a longer word.</summary>
    private static Position? FindWord(SourceFile source, string word, int startIndex)
    {
        var text = source.Text;
        var index = text.IndexOf(word, startIndex, StringComparison.Ordinal);
        while (index >= 0)
        {
            var startsWord = index == 0 || !IsWordCharacter(text[index - 1]);

            // A key may be written "name+:", to extend an inherited value.
            var textAfter = text.AsSpan(index + word.Length).TrimStart(" +");
            if (startsWord && textAfter is [':' or '\'' or '"', ..])
                return CreatePosition(source, index);

            index = text.IndexOf(word, index + 1, StringComparison.Ordinal);
        }

        return null;
    }

    private static bool IsWordCharacter(char character) =>
        char.IsLetterOrDigit(character) || character is '_' or '-' or '.';

    private ConfigNode AssignLocations(ConfigNode node, Position position)
    {
        var location = position.Location;
        return node switch
        {
            MapNode => MapNode.Create(location, node.Entries.Select(entry => LocateEntry(entry, position))),
            ListNode => new ListNode(location, [.. node.Items.Select(item => LocateItem(item, position))]),
            _ => node with { Location = location },
        };
    }

    private MapEntry LocateEntry(MapEntry entry, Position parent)
    {
        var position = FindPosition(entry.Key, parent);
        return new MapEntry(entry.Key, position.Location, AssignLocations(entry.Value, position));
    }

    private ConfigNode LocateItem(ConfigNode item, Position parent) =>
        AssignLocations(item, FindPosition(item.Text, parent));

    /// <summary>
    /// Finds where a key or an item is written. Gives the parent's position if it is nowhere to be found.
    /// </summary>
    private Position FindPosition(string? word, Position parent)
    {
        if (string.IsNullOrEmpty(word))
            return parent;
        if (FindWord(parent.Location.Source, word, parent.Index) is { } afterParent)
            return afterParent;

        foreach (var source in sources)
        {
            if (FindWord(source, word, startIndex: 0) is { } elsewhere)
                return elsewhere;
        }

        return parent;
    }

    /// <summary>A location, and its index in the text of its file.</summary>
    private readonly record struct Position(SourceLocation Location, int Index);
}
