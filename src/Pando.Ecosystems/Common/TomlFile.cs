using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>A manifest or a lockfile in TOML.</summary>
/// <param name="Tree">Its values. It is empty if the file cannot be parsed.</param>
/// <param name="Text">The whole text.</param>
/// <param name="Problem">Why it cannot be parsed, if it cannot.</param>
internal sealed record TomlFile(ConfigNode Tree, string Text, string? Problem)
{
    /// <summary>Returns null if there is no such file.</summary>
    public static TomlFile? Read(WorkspaceRoot root, WorkspacePath file) =>
        root.TryRead(file) is { } content ? Parse(file, content) : null;

    public static TomlFile Parse(WorkspacePath file, byte[] content)
    {
        var source = new SourceFile(file.Value, TextFile.Decode(content));
        try
        {
            // Strict parsing looks for repeated keys, which is too slow for a large lockfile.
            var tree = TomlParser.Parse(source, isStrict: !file.Name.EndsWith(".lock"));
            return new TomlFile(tree, source.Text, Problem: null);
        }
        catch (UsageException error)
        {
            var emptyTree = new MapNode(new SourceLocation(source, 0, 0), []);
            return new TomlFile(emptyTree, source.Text, error.Message);
        }
    }

    /// <summary>
    /// Finds the first <c>name = "..."</c> without parsing. A broken manifest thus keeps its name, and with that the
    /// references that lead to it.
    /// </summary>
    public string? FindNameInText()
    {
        foreach (var line in Text.Split('\n'))
        {
            var keyAndValue = line.Split('=', 2, StringSplitOptions.TrimEntries);
            if (keyAndValue is ["name", ['"' or '\'', _, ..] quotedName])
            {
                var afterOpeningQuote = quotedName[1..];
                return afterOpeningQuote.Split('"', '\'')[0];
            }
        }

        return null;
    }

    /// <summary>Whether it cannot be parsed, yet has this text, which hints at what it was meant to say.</summary>
    public bool IsBrokenButContains(string text) =>
        Problem is not null && Text.Contains(text, StringComparison.Ordinal);
}
