using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>A manifest in TOML. One that cannot be read is empty, and has a problem.</summary>
internal sealed record TomlFile(ConfigNode Tree, string Text, string? Problem)
{
    /// <summary>The first <c>name</c> in the text. Keeping the name of a broken manifest keeps the edges that lead to it.</summary>
    public string? NameInText =>
        Text.Split('\n')
            .Select(line => line.Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(pair => pair is ["name", ['"' or '\'', _, ..]])
            .Select(pair => pair[1].Split('"', '\'')[1])
            .FirstOrDefault();

    /// <summary>Null if there is no such file.</summary>
    public static TomlFile? Read(WorkspaceRoot root, WorkspacePath file) => Of(file, Disk.TryRead(root.Absolute(file)));

    public static TomlFile? Of(WorkspacePath file, byte[]? content)
    {
        if (content is null)
            return null;
        var source = new SourceFile(file.Value, TextFile.Decode(content));
        try
        {
            return new(TomlParser.Parse(source, isStrict: !file.Name.EndsWith(".lock")), source.Text, null);
        }
        catch (UsageException error)
        {
            return new(new MapNode(new(source, 0, 0), []), source.Text, error.Message);
        }
    }
}

/// <summary>One project's share of a TOML file: the values that it picks, by their dotted keys.</summary>
/// <param name="file">The file.</param>
/// <param name="choice">All that <paramref name="pick"/> depends on.</param>
/// <param name="pick">Gives the values that matter.</param>
internal sealed class TomlSlice(
    WorkspacePath file,
    IEnumerable<string> choice,
    Func<ConfigNode, IEnumerable<(string Key, ConfigNode? Value)>> pick
) : FileSlice(file)
{
    public override IEnumerable<string> Choice => choice;

    public override KeyParts Read(FileVersion version) => version.Read(TomlParser.ParseShared, (tree, parts) =>
        {
            foreach (
                var (key, value) in pick(tree)
                    .Where(picked => picked.Value is not null)
                    .OrderBy(picked => picked.Key, StringComparer.Ordinal)
            )
            {
                parts.AddSecret(PartKind.Setting, $"{key} in {File}", value!.Flatten());
            }
        });
}
