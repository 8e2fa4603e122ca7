namespace Pando.MSBuild.Protocol;

/// <summary>
/// The result of evaluating one project, under all its target frameworks. All paths are full paths, and the SDK's own
/// files are left out. The same binary form carries it from the MSBuild worker to pando, and stores it.
/// </summary>
internal sealed class Evaluation(string project)
{
    /// <summary>
    /// Appears in <see cref="PropertiesRead"/> if a file reads the whole list of central package versions.
    /// </summary>
    public const string CentralVersions = "@PackageVersion";

    /// <summary>VSTest takes each file in a project's output whose name has this ending for an adapter.</summary>
    public const string AdapterSuffix = "TestAdapter.dll";

    /// <summary>The project file.</summary>
    public string Project => project;

    /// <summary>Why the project cannot be evaluated, or empty. After an error, the rest may be incomplete.</summary>
    public string Error { get; set; } = "";

    /// <summary>
    /// Whether the result may change though none of the files named here does, as when an SDK could not be downloaded.
    /// </summary>
    public bool IsTransient { get; set; }

    public ProjectFeatures Features { get; set; }

    /// <summary>Files whose content decided the result: the project, its imports, and what they read.</summary>
    public SortedSet<string> Imports { get; } = CreateSet();

    /// <summary>
    /// The files that a restore wrote or unpacked and that decided the result, or would have if they were there.
    /// They are no inputs of a task, since the task's key holds each package's hash.
    /// </summary>
    public SortedSet<string> RestoredImports { get; } = CreateSet();

    /// <summary>Paths whose existence decided the result.</summary>
    public SortedSet<string> ProbedPaths { get; } = CreateSet();

    /// <summary>Patterns whose matches decided the result: those of imports and project references.</summary>
    public SortedSet<string> SearchPatterns { get; } = CreateSet();

    /// <summary>Other files that a build may read.</summary>
    public SortedSet<string> Files { get; } = CreateSet();

    /// <summary>
    /// Patterns of files that a build may read. Each entry has one pattern a line, and a leading <c>!</c> excludes.
    /// </summary>
    public SortedSet<string> Globs { get; } = CreateSet();

    /// <summary>Files and folders that the targets and settings of the repository and its packages write to.</summary>
    public SortedSet<string> WrittenPaths { get; } = CreateSet();

    /// <summary>The properties and environment variables that the repository's files read.</summary>
    public SortedSet<string> PropertiesRead { get; } = CreateSet();

    /// <summary>The properties that the props and targets of packages read.</summary>
    public SortedSet<string> PropertiesReadByPackages { get; } = CreateSet();

    /// <summary>
    /// Those of <see cref="PropertiesRead"/> that one file of central package versions reads, and no other file.
    /// </summary>
    public SortedSet<string> PropertiesReadOnlyByCentralFile { get; } = CreateSet();

    /// <summary>The targets that the repository's and the packages' files define or hook.</summary>
    public SortedSet<string> Targets { get; } = CreateSet();

    /// <summary>
    /// Each referenced project, with how the reference changes its build: a list, usually empty, such as
    /// <c>Name=Value;-RemovedName;target Pack</c>.
    /// </summary>
    public SortedDictionary<string, string> References { get; } = new(WorkerPaths.Comparer);

    /// <summary>
    /// The referenced projects that its code is not compiled against: analyzers, and those that only need to be built
    /// first.
    /// </summary>
    public SortedSet<string> BuildOnlyReferences { get; } = new(WorkerPaths.Comparer);

    /// <summary>
    /// Each package, with its version. Where target frameworks differ, semicolons separate their versions.
    /// </summary>
    public SortedDictionary<string, string> Packages { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The packages whose props and targets also reach the projects that reference this one.</summary>
    public SortedSet<string> PackagesWithPublicBuildAssets { get; } = CreateSet();

    /// <summary>The values of selected properties, once for each target framework.</summary>
    public List<Dictionary<string, string>> Frameworks { get; } = [];

    /// <summary>Their order is part of the binary form.</summary>
    private SortedSet<string>[] Sets =>
        [
            Imports,
            RestoredImports,
            ProbedPaths,
            SearchPatterns,
            Files,
            Globs,
            WrittenPaths,
            PropertiesRead,
            PropertiesReadByPackages,
            PropertiesReadOnlyByCentralFile,
            Targets,
            BuildOnlyReferences,
            PackagesWithPublicBuildAssets,
        ];

    public static bool HasCentralFileName(string file) =>
        Path.GetFileName(file).Equals("Directory.Packages.props", StringComparison.OrdinalIgnoreCase);

    public static Evaluation Read(BinaryReader reader)
    {
        var evaluation = new Evaluation(reader.ReadString());
        evaluation.Error = reader.ReadString();
        evaluation.IsTransient = reader.ReadBoolean();
        evaluation.Features = (ProjectFeatures)reader.ReadInt32();
        foreach (var set in evaluation.Sets)
            set.UnionWith(reader.ReadTexts());
        foreach (var (path, buildChanges) in reader.ReadTable())
            evaluation.References[path] = buildChanges;
        foreach (var (id, versions) in reader.ReadTable())
            evaluation.Packages[id] = versions;

        for (var count = reader.ReadInt32(); count > 0; count--)
            evaluation.Frameworks.Add(reader.ReadTable());
        return evaluation;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Project);
        writer.Write(Error);
        writer.Write(IsTransient);
        writer.Write((int)Features);
        foreach (var set in Sets)
            writer.WriteTexts(set);
        writer.WriteTable(References);
        writer.WriteTable(Packages);
        writer.Write(Frameworks.Count);
        Frameworks.ForEach(writer.WriteTable);
    }

    private static SortedSet<string> CreateSet() => new(StringComparer.Ordinal);
}
