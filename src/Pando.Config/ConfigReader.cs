using System.Collections.Concurrent;
using System.Text.Unicode;
using Pando.Config.Blaze;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Config;

/// <summary>
/// Reads a config file of any format. It also remembers which files configure the whole workspace, since a change to
/// one of those concerns every project.
/// </summary>
internal sealed class ConfigReader(WorkspaceRoot root, Notices notices) : IConfigFiles
{
    private const int BytesPerMegabyte = 1 << 20;

    /// <summary>What a decoder puts in place of bytes that are not valid.</summary>
    private const char ReplacementCharacter = '\uFFFD';

    /// <summary>
    /// Used as a set. It is concurrent because a Blaze workspace's projects are read on several threads.
    /// </summary>
    private readonly ConcurrentDictionary<string, bool> _workspaceWideFiles = new();

    /// <summary>Where the results of Jsonnet files are cached.</summary>
    private readonly StateFolder _state = new(root, notices);

    public WorkspaceRoot Root => root;

    public Notices Notices => notices;

    public IEnumerable<string> WorkspaceWideFiles => _workspaceWideFiles.Keys;

    /// <summary>Records the full paths of files that configure every project, or would if they existed.</summary>
    public void AddWorkspaceWideFiles(params IEnumerable<string> files)
    {
        foreach (var file in files)
            _workspaceWideFiles.TryAdd(file, true);
    }

    public bool IsProjectFile(ReadOnlySpan<char> fileName) => ConfigFiles.IsProjectFile(fileName);

    public ConfigNode? ReadProjectFile(WorkspacePath file) => Read(root.ToAbsolute(file), ConfigSchema.Project);

    public RecordedInputs ParseRecordedInputs(byte[]? content) => RecordedInputsFile.ParseOrIgnore(content);

    /// <summary>Reads <c>rerunWhen</c>, a key that only the translation of a Blaze target sets.</summary>
    public UpToDateRules? ReadUpToDateRules(TaskSettings settings) =>
        settings.Node["rerunWhen"] is { } rules ? BlazeInvalidation.Read(rules, settings.Node["env"]) : null;

    /// <summary>Parses a file, and validates it against a shape. Null if the file is empty.</summary>
    /// <exception cref="UsageException">It is missing or invalid.</exception>
    public ConfigNode? Read(string file, Shape shape)
    {
        var tree = Parse(file);
        var isEmpty = tree is ScalarNode { Value: null };
        return isEmpty ? null : shape.Validate(tree, "the config");
    }

    /// <summary>Parses a file in the format that its extension names. The default is YAML.</summary>
    /// <exception cref="UsageException">It is missing, or not in that format.</exception>
    public ConfigNode Parse(string file, JsonnetOptions? jsonnet = null) =>
        Path.GetExtension(file).ToLowerInvariant() switch
        {
            ".json" or ".jsonc" => JsonParser.Parse(ReadSource(file)),
            ".jsonnet" => EvaluateJsonnet(ReadSource(file), file, jsonnet ?? new JsonnetOptions([], Blaze: null)),
            _ => YamlParser.Parse(ReadSource(file)),
        };

    /// <summary>Evaluates a Jsonnet program. The files that it imports count as configuring every project.</summary>
    /// <param name="source">The program.</param>
    /// <param name="file">Its full path, or null if it comes from the command line.</param>
    /// <param name="options">What it runs with.</param>
    public ConfigNode EvaluateJsonnet(SourceFile source, string? file, JsonnetOptions options)
    {
        var program = JsonnetProgram.Load(source, file, options, ReadSource, root.Folder);
        AddWorkspaceWideFiles(program.ImportCandidates);
        return program.Evaluate(_state);
    }

    private SourceFile ReadSource(string file)
    {
        var relativePath = root.ToRelative(file);
        var name = relativePath.IsOutside ? file : relativePath.Value;
        if (root.FileSystem.GetTargetStamp(file).Size > Limits.ConfigFileBytes)
        {
            var megabytes = Limits.ConfigFileBytes / BytesPerMegabyte;
            throw new UsageException(
                $"{name} is larger than {megabytes} MB, which is pando's limit for a config file."
            );
        }

        var bytes = root.FileSystem.TryRead(file) ?? throw new UsageException($"there is no config file at {file}.");
        var source = new SourceFile(name, TextFile.Decode(bytes));

        // A file does not say which code page it is in, and a wrong guess would run a command that nobody wrote.
        var undecodedIndex = source.Text.IndexOf(ReplacementCharacter);
        if (undecodedIndex >= 0 && !Utf8.IsValid(bytes))
        {
            throw source
                .GetLocation(undecodedIndex)
                .CreateError("this is neither UTF-8 nor UTF-16. Save the file as UTF-8.");
        }

        return source;
    }
}
