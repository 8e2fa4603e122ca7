using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Actions;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>
/// Tells the cache what a project's build writes, and what role each file has. The intermediate folders are those such
/// as <c>obj/Debug/net8.0</c>, and the output folders those such as <c>bin/Debug/net8.0</c>. The files of the restore
/// are left out, since they hold this machine's paths.
/// </summary>
internal sealed class BuildOutputs(WorkspaceRoot root, Evaluation evaluation, bool isPortable) : IToolOutputs
{
    private const string IntermediateOutputPath = "IntermediateOutputPath";

    private static readonly string[] RestoreFilePatterns =
    [
        "*.assets.cache",
        "project.assets.json",
        "project.nuget.cache",
        "*.nuget.g.*",
        "*.nuget.dgspec.json",
    ];

    private readonly WorkspacePath[] _intermediateFolders =
    [
        .. evaluation.GetPaths(IntermediateOutputPath).Select(root.ToRelative),
    ];

    private readonly WorkspacePath[] _outputFolders = [.. evaluation.GetPaths("OutDir").Select(root.ToRelative)];

    public GlobSet WritableArea => field ??= CreateWritableArea();

    public bool MayBePortable => isPortable;

    public string PortabilityAdvice =>
        "without dotnet.portable, the remote cache serves .NET builds only to checkouts at this same path. "
        + "Set 'dotnet: {portable: true}' in the config.";

    /// <summary>
    /// Whether the build also writes lists of the files that it passes to dependents. See <see cref="SharedItems"/>.
    /// </summary>
    public bool HasItemRecords { get; init; }

    private IEnumerable<WorkspacePath> AllFolders => _outputFolders.Concat(_intermediateFolders);

    private Dictionary<string, string> PackageFilePaths => field ??= PackageFiles.Read(evaluation);

    /// <summary>The files of restored NuGet packages that the build may copy to its outputs.</summary>
    public IEnumerable<PackageFile> GetPackageFiles() =>
        PackageFilePaths.Select(file => new PackageFile(file.Key, file.Value));

    public string? FindPackageFile(string packaged) => PackageFilePaths.GetValueOrDefault(packaged);

    /// <summary>Reads the lists of written files that MSBuild keeps for its <c>Clean</c> target.</summary>
    public IReadOnlyCollection<WorkspacePath>? GetReportedFiles()
    {
        var files = new HashSet<WorkspacePath>();
        foreach (var framework in evaluation.Frameworks)
            files.UnionWith(ReadCleanFile(framework));

        if (files.Count == 0)
            return null;

        if (HasItemRecords)
            files.UnionWith(SharedItems.GetRecordPaths(evaluation).Select(root.ToRelative));

        return files;
    }

    public IEnumerable<CopiedOutput> GetCopiedFiles()
    {
        if (!HasItemRecords)
            return [];

        var copies = SharedItems.ReadCopies(evaluation);
        return copies.Select(copy => new CopiedOutput(root.ToRelative(copy.Source), root.ToRelative(copy.Destination)));
    }

    /// <summary>The assemblies, and the files that the project's own targets write to its build folders.</summary>
    public IEnumerable<WorkspacePath> GetEssentialOutputs()
    {
        var buildFolders = evaluation.BuildFolders.ToList();
        bool IsBuiltFile(string path) =>
            buildFolders.Exists(folder => FullPaths.IsAtOrUnder(path, folder)) && FileStamp.Read(path).IsFile;

        return GetAssemblies().Concat(evaluation.WrittenPaths.Where(IsBuiltFile).Select(root.ToRelative));
    }

    /// <summary>The assembly that the compiler writes to the intermediate folder, for each target framework.</summary>
    public IEnumerable<WorkspacePath> GetAssemblies()
    {
        foreach (var framework in evaluation.Frameworks)
        {
            if (!framework.TryGetValue(IntermediateOutputPath, out var folder))
                continue;
            if (!framework.TryGetValue("TargetPath", out var targetPath))
                continue;

            yield return root.ToRelative(Path.Join(evaluation.GetFullPath(folder), Path.GetFileName(targetPath)));
        }
    }

    public bool IsIntermediate(WorkspacePath output) =>
        Array.Exists(_intermediateFolders, folder => folder.Contains(output));

    /// <summary>Whether the file only saves MSBuild time, so that a cache entry can do without it.</summary>
    public bool IsBookkeeping(WorkspacePath output)
    {
        if (!IsIntermediate(output))
            return false;

        return Path.GetExtension(output.Name) is ".txt" or ".cache" or ".editorconfig"
            || output.Name.EndsWith(".sourcelink.json", StringComparison.Ordinal);
    }

    /// <summary>Whether no dependent reads the file, so that a formatter or an IDE may safely rewrite it.</summary>
    public bool IsPrivate(WorkspacePath output) => IsBookkeeping(output) || IsGeneratedSource(output);

    public bool TracksTimestampOf(WorkspacePath input) => IsSourceFile(input);

    private static bool IsSourceFile(WorkspacePath file) =>
        Path.GetExtension(file.Name) is ".cs" or ".fs" or ".fsi" or ".vb";

    private static IEnumerable<Glob> GetRestoreFileGlobs(WorkspacePath folder) =>
        RestoreFilePatterns.Select(pattern => Glob.ParseExact(folder, pattern, WildcardSyntax.Simple));

    private bool IsGeneratedSource(WorkspacePath output) => IsIntermediate(output) && IsSourceFile(output);

    private GlobSet CreateWritableArea()
    {
        Glob[] includes = [.. AllFolders.Select(Glob.ForPath), .. GetCustomOutputs()];
        Glob[] excludes = [.. _intermediateFolders.SelectMany(GetRestoreFileGlobs)];
        return new GlobSet(includes, excludes);
    }

    /// <summary>
    /// The other places in the workspace that the targets of the repository and its packages write to. A folder that
    /// contains the project is left out, because it would take in the sources.
    /// </summary>
    private IEnumerable<Glob> GetCustomOutputs() =>
        evaluation
            .WrittenPaths.Where(path => !FullPaths.IsAtOrUnder(evaluation.Project, path))
            .SelectMany(path => MSBuildGlobs.Parse(root, [path]).Includes)
            .Where(glob => !glob.Start.IsOutside && !AllFolders.Any(folder => folder.Contains(glob.Start)));

    /// <summary>The files in one target framework's <c>*.FileListAbsolute.txt</c>, and that list itself.</summary>
    private IEnumerable<WorkspacePath> ReadCleanFile(Dictionary<string, string> framework)
    {
        if (!framework.TryGetValue(IntermediateOutputPath, out var folder))
            return [];
        if (!framework.TryGetValue("CleanFile", out var name))
            return [];

        var cleanFile = Path.Join(evaluation.GetFullPath(folder), name);
        if (TextFile.TryRead(cleanFile) is not { } text)
            return [];

        // A damaged list may hold NUL characters, on which GetFullPath would throw.
        var listedFiles = text.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.Contains('\0'))
            .Select(evaluation.GetFullPath);

        // If the checkout was moved, the list also names files in the old place, which are not this build's.
        return listedFiles.Append(cleanFile).Select(root.ToRelative).Where(WritableArea.Matches);
    }
}
