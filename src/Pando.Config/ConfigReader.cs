using System.Collections.Concurrent;
using Pando.Config.Blaze;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config;

/// <summary>Reads a config file of any format, and keeps count of the files that shape the whole workspace.</summary>
internal sealed class ConfigReader(WorkspaceRoot root, Notices notices) : IConfigFiles
{
    private readonly ConcurrentDictionary<string, bool> _governing = new();
    private readonly StateFolder _state = new(root, notices);

    public WorkspaceRoot Root => root;

    public Notices Notices => notices;

    /// <summary>The full path of each file that every project is governed by, or would be if it existed.</summary>
    public IEnumerable<string> Governing => _governing.Keys;

    public void Governs(params IEnumerable<string> files)
    {
        foreach (var file in files)
            _governing.TryAdd(file, true);
    }

    public bool IsProjectFile(ReadOnlySpan<char> fileName) => ConfigFiles.IsProjectFile(fileName);

    public ConfigNode? ReadProjectFile(WorkspacePath file) => Read(root.Absolute(file), ConfigSchema.Project);

    public UpToDateRules? ReadUpToDateRules(TaskSettings settings) =>
        settings.Node["rerunWhen"] is { } rules ? BlazeInvalidation.Read(rules, settings.Node["env"]) : null;

    /// <summary>Checks a file against a shape. Null if it is empty.</summary>
    /// <exception cref="UsageException">It is missing or wrong.</exception>
    public ConfigNode? Read(string file, Shape shape) =>
        Parse(file) is var node && node is ScalarNode { Value: null } ? null : shape.Check(node, "the config");

    /// <exception cref="UsageException">It is missing, or not in the format that its name says.</exception>
    public ConfigNode Parse(string file, JsonnetOptions? jsonnet = null) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".json" or ".jsonc" => JsonParser.Parse(Load(file)),
            ".jsonnet" => ParseJsonnet(Load(file), file, jsonnet),
            _ => YamlParser.Parse(Load(file)),
        };

    /// <param name="source">The program.</param>
    /// <param name="file">Where it is, or null if it is in no file.</param>
    /// <param name="setting">What it runs with.</param>
    public ConfigNode ParseJsonnet(SourceFile source, string? file, JsonnetOptions? setting)
    {
        var program = new JsonnetProgram(source, file, setting ?? new([], null), Load, root.Folder);
        Governs(program.Imports);
        return program.Evaluate(_state);
    }

    private SourceFile Load(string file)
    {
        var name = root.Relative(file) is { IsOutside: false } inside ? inside.Value : file;
        if (root.FileSystem.GetTargetStamp(file).Size > Limits.ConfigFile)
        {
            throw new UsageException(
                $"{name} is larger than {Limits.ConfigFile >> 20} MB, which is pando's limit for a config file."
            );
        }

        // Nothing says which code page a file is in, and a guess would run another command than the one written.
        var bytes = root.FileSystem.TryRead(file) ?? throw new UsageException($"there is no config file at {file}.");
        var source = new SourceFile(name, TextFile.Decode(bytes));
        return source.Text.IndexOf('\uFFFD') is >= 0 and var at && !System.Text.Unicode.Utf8.IsValid(bytes)
            ? throw new SourceLocation(
                source,
                source.Text.AsSpan(0, at).Count('\n') + 1,
                at - source.Text.LastIndexOf('\n', at)
            ).Error("this is neither UTF-8 nor UTF-16. Save the file as UTF-8.")
            : source;
    }
}
