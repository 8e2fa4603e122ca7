using System.Text;
using System.Text.RegularExpressions;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Config.Syntax;

/// <summary>
/// A Jsonnet file and all that it imports. The installed <c>jsonnet</c> evaluates it, and the result is cached until
/// one of those files changes.
/// </summary>
/// <remarks>
/// In a workspace of the Blaze build tool, a program may read <c>std.extVar("blaze")</c>. That variable is an object
/// with facts about the workspace, and its field <c>environment</c> holds all the environment variables.
/// </remarks>
/// <param name="sources">The main file, and then the imported ones.</param>
/// <param name="file">The main file's full path, or null if it comes from the command line.</param>
/// <param name="folder">The folder to run in.</param>
/// <param name="options">What it runs with.</param>
internal sealed partial class JsonnetProgram(
    List<SourceFile> sources,
    string? file,
    string folder,
    JsonnetOptions options
)
{
    private const int CacheVersion = 1;
    private const int CacheNameLength = 32;

    /// <summary>The full path of every place where an import is looked for, whether a file is there or not.</summary>
    public required IReadOnlyList<string> ImportCandidates { get; init; }

    private SourceFile Main => sources[0];

    /// <summary>
    /// Reads every file that an import may mean, beside the importing file or in a library folder. The paths of imports
    /// are always literals, so this needs no evaluation.
    /// </summary>
    public static JsonnetProgram Load(
        SourceFile main,
        string? file,
        JsonnetOptions options,
        Func<string, SourceFile> readSource,
        string workspaceFolder
    )
    {
        var mainFolder = Path.GetDirectoryName(file) ?? workspaceFolder;
        var libraries = options.Libraries.Concat(ListLibrariesFromEnvironment());
        List<SourceFile> sources = [main];

        // Adds the file to the sources if it exists, and returns the places where its own imports may be.
        IEnumerable<string> AddImport(string path)
        {
            if (!File.Exists(path))
                return [];

            var source = readSource(path);
            sources.Add(source);
            return ListImportCandidates(source, libraries.Prepend(Path.GetDirectoryName(path)!));
        }

        var candidates = Graphs.FindReachable(ListImportCandidates(main, libraries.Prepend(mainFolder)), AddImport);
        return new JsonnetProgram(sources, file, mainFolder, options) { ImportCandidates = candidates };
    }

    /// <exception cref="UsageException">jsonnet is missing, or the program fails.</exception>
    public ConfigNode Evaluate(StateFolder state)
    {
        // The environment differs from shell to shell, and holds secrets. So only a program that mentions it is given
        // it, and that program's result is not cached.
        var usesEnvironment =
            options.Blaze is not null && sources.Exists(source => EnvironmentUse().IsMatch(source.Text));
        var blazeJson = SerializeBlazeVariable(usesEnvironment);

        var sourceTexts = sources.SelectMany(source => new[] { source.Name, source.Text });
        var key = Digest.Compute([blazeJson, .. options.Libraries, .. sourceTexts]);

        var json = ReadCachedResult(state, key);
        if (json is null)
        {
            json = RunJsonnet(blazeJson);
            if (!usesEnvironment)
                WriteCachedResult(state, key, json);
        }

        var tree = JsonParser.Parse(new SourceFile(Main.Name, json));
        return new JsonnetLocator(sources).AssignLocations(tree);
    }

    private static IEnumerable<string> ListLibrariesFromEnvironment()
    {
        var searchPath = Command.InheritedVariables.GetValueOrDefault("JSONNET_PATH", "");
        return searchPath.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries).Select(Path.GetFullPath);
    }

    private static IEnumerable<string> ListImportCandidates(SourceFile source, IEnumerable<string> searchFolders)
    {
        var importedPaths = Import().Matches(source.Text).Select(import => import.Groups["path"].Value);
        return importedPaths.SelectMany(path => searchFolders.Select(start => Path.GetFullPath(path, start)));
    }

    /// <summary>
    /// Matches <c>import "a.libsonnet"</c>, and likewise <c>importstr</c> and <c>importbin</c>. Comments or brackets
    /// may come between the keyword and the path.
    /// </summary>
    [GeneratedRegex(
        """\bimport(?:str|bin)?(?:\s|/\*[\s\S]*?\*/|(?://|#).*\n|\()*@?(?<quote>['"])(?<path>[^\0\r\n]+?)\k<quote>"""
    )]
    private static partial Regex Import();

    /// <summary>Matches in <c>x.environment</c>, <c>x["environment"]</c> and <c>f(x, "environment")</c>.</summary>
    [GeneratedRegex("""\.\s*environment\b|[\[,]\s*['"]environment['"]\s*[\],)]""")]
    private static partial Regex EnvironmentUse();

    /// <summary>The variable <c>blaze</c> as JSON. Empty outside a Blaze workspace.</summary>
    private string SerializeBlazeVariable(bool includesEnvironment)
    {
        if (options.Blaze is not { } blaze)
            return "";

        var entries = blaze.Entries.Where(entry => includesEnvironment || entry.Key != "environment");
        return MapNode.Create(blaze.Location, entries).ToJson();
    }

    private string GetCacheName() => $"jsonnet/{Digest.Compute(Main.Name).ToString()[..CacheNameLength]}";

    /// <summary>Null if there is no result, or if it is that of other sources.</summary>
    private string? ReadCachedResult(StateFolder state, Digest key) =>
        state.Read(GetCacheName(), CacheVersion, reader => reader.ReadDigest() == key ? reader.ReadString() : null);

    private void WriteCachedResult(StateFolder state, Digest key, string json)
    {
        state.Write(GetCacheName(), CacheVersion, writer =>
        {
            writer.Write(key);
            writer.Write(json);
        });
    }

    private string RunJsonnet(string blazeJson)
    {
        if (ProgramPath.Find("jsonnet") is null)
        {
            throw new UsageException(
                $"reading {Main.Name} takes 'jsonnet', which is not on PATH. "
                    + "Install it: apt-get install jsonnet, brew install jsonnet, or see https://jsonnet.org."
            );
        }

        var variableFile = Path.GetTempFileName();
        try
        {
            File.WriteAllText(variableFile, blazeJson);

            var libraryArguments = options.Libraries.SelectMany(library => new[] { "-J", library });
            string[] variableArguments = blazeJson == "" ? [] : ["--ext-code-file", $"blaze={variableFile}"];
            string[] arguments = ["jsonnet", .. libraryArguments, .. variableArguments];

            var result = Run(arguments);
            if (result.ExitCode != 0)
                throw CreateError(result.Errors);

            return result.Text;
        }
        finally
        {
            File.Delete(variableFile);
        }
    }

    /// <summary>jsonnet reads only UTF-8 without a BOM, so a file in another encoding is passed as text.</summary>
    private ProcessResult Run(string[] arguments)
    {
        if (file is not null && File.ReadAllBytes(file).AsSpan().SequenceEqual(Encoding.UTF8.GetBytes(Main.Text)))
            return new Command([.. arguments, "--", file], folder).Capture();
        if (!OperatingSystem.IsWindows())
            return new Command([.. arguments, "--exec", "--", Main.Text], folder).Capture();

        // A command line is short on Windows, so the text goes to standard input.
        var output = new MemoryStream();
        var errors = new MemoryStream();
        var command = new Command([.. arguments, "-"], folder)
        {
            Input = Encoding.UTF8.GetBytes(Main.Text),
            Errors = bytes => errors.Write(bytes),
        };
        var exitCode = command.Run(bytes => output.Write(bytes), CancellationToken.None);
        return new ProcessResult(exitCode, output.ToArray(), Encoding.UTF8.GetString(errors.ToArray()).Trim());
    }

    /// <summary>
    /// Points at the first file, line and column that jsonnet's errors name. It writes those as
    /// <c>pando.jsonnet:3:9-14</c>, or as <c>pando.jsonnet:(3:9)-(5:2)</c> for several lines.
    /// </summary>
    private UsageException CreateError(string errors)
    {
        var message = $"jsonnet cannot evaluate this. {errors.Split('\r', '\n')[0]}";
        var position = Regex.Match(errors, @"(?<file>[^\s:]+):\(?(?<line>\d+):(?<column>\d+)");

        bool IsNamed(SourceFile candidate) =>
            position.Groups["file"].Value.EndsWith(Path.GetFileName(candidate.Name), StringComparison.Ordinal);

        var source = sources.Find(IsNamed) ?? Main;
        if (!position.Success)
            return new SourceLocation(source, Line: 0, Column: 0).CreateError(message);

        var line = int.Parse(position.Groups["line"].Value);
        var column = int.Parse(position.Groups["column"].Value);
        return new SourceLocation(source, line, column).CreateError(message);
    }
}
