using System.Text;
using Pando.Config.Schema;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config;

/// <summary>Reads and formats <c>pando.inputs.yaml</c>.</summary>
internal static class RecordedInputsFile
{
    private const int Version = 1;

    private const string Heading = """
        # Files that tasks were seen to read, and that nothing else declares. Commit this file.
        # 'pando inputs --write' adds to it. That keeps the entries that you edit, but not your comments.
        """;

    private static readonly Shape Pattern = new TextShape(
        "a pattern that starts at the workspace, with no leading / or !",
        text => text is not ("" or ['/' or '\\' or '!', ..])
    );

    private static readonly RecordShape Document = new(
        new("version", new TextShape($"{Version}", text => text == $"{Version}"), IsRequired: true),
        new("tasks", new MapShape(new ListShape(Pattern), CommonShapes.Name))
    );

    /// <exception cref="UsageException">The file exists, and is invalid.</exception>
    public static RecordedInputs Read(ConfigReader reader)
    {
        if (!reader.Root.HasFile(RecordedInputs.File))
            return RecordedInputs.None;

        return ReadTree(reader.Parse(reader.Root.ToAbsolute(RecordedInputs.File)));
    }

    /// <inheritdoc cref="IConfigFiles.ParseRecordedInputs"/>
    public static RecordedInputs ParseOrIgnore(byte[]? content)
    {
        if (content is null)
            return RecordedInputs.None;

        try
        {
            return ReadTree(YamlParser.Parse(new SourceFile(RecordedInputs.File.Value, TextFile.Decode(content))));
        }
        catch (UsageException)
        {
            return RecordedInputs.None;
        }
    }

    /// <summary>Gives the file's text, which is the same on every system.</summary>
    public static string Format(RecordedInputs inputs)
    {
        List<string> lines = [Heading.ReplaceLineEndings("\n"), $"version: {Version}", "tasks:"];
        foreach (var (id, patterns) in inputs.PatternsByTask.OrderBy(entry => entry.Key, StringComparer.Ordinal))
        {
            lines.Add($"  {Quote(id)}:");
            lines.AddRange(patterns.Select(pattern => $"    - {Quote(pattern)}"));
        }

        return string.Join('\n', lines) + "\n";
    }

    private static RecordedInputs ReadTree(ConfigNode tree)
    {
        if (tree is ScalarNode { Value: null })
            return RecordedInputs.None;

        // A later version may have other keys, so this comes before any complaint about those.
        if (tree["version"] is { } version && long.TryParse(version.Text, out var number) && number > Version)
            throw version.Location.CreateError($"this file has version {number}, and needs a newer pando.");

        var entries = Document.Validate(tree, "the file")["tasks"]?.Entries ?? [];
        return RecordedInputs.None.Add(entries.Select(entry => (entry.Key, (IReadOnlyList<string>)entry.Value.Texts)));
    }

    private static string Quote(string text)
    {
        var quoted = new StringBuilder("\"");
        foreach (var character in text)
        {
            if (character is '"' or '\\')
                quoted.Append('\\').Append(character);
            else if (char.IsControl(character) || character is '\u2028' or '\u2029' or '\uFEFF' or >= '\uFFFD')
                quoted.Append($"\\u{(int)character:X4}");
            else
                quoted.Append(character);
        }

        return quoted.Append('"').ToString();
    }
}
