namespace Pando.MSBuild.Protocol;

/// <summary>What an evaluation has noticed about a project, where a yes or a no is all that is needed.</summary>
[Flags]
internal enum ProjectFeatures
{
    None = 0,

    /// <summary>It references a package that the .NET SDK did not add.</summary>
    ReferencesPackages = 1,

    /// <summary>A target adds, changes or removes items that the projects which reference it ask for.</summary>
    ChangesSharedItems = 2,

    /// <summary>A target starts a program, which may be a local tool.</summary>
    RunsPrograms = 4,

    /// <summary>An adapter for VSTest is copied to its output.</summary>
    HasTestAdapter = 8,

    /// <summary>An item's path starts at the solution's folder, and nothing says where that is.</summary>
    LacksSolution = 16,
}

/// <summary>What MSBuild makes of one project, under all its target frameworks. Paths are full ones, and the SDK's own files are left out.</summary>
internal sealed class Evaluation(string project)
{
    /// <summary>Stands among <see cref="Names"/> where a file reads the whole list of central package versions.</summary>
    public const string CentralVersions = "@PackageVersion";

    /// <summary>VSTest takes each file in a project's output whose name ends so for an adapter.</summary>
    public const string AdapterSuffix = "TestAdapter.dll";

    public string Project => project;

    /// <summary>Why it cannot be evaluated, or empty. The rest then holds what could be learnt.</summary>
    public string Error { get; set; } = "";

    /// <summary>Whether the answer may change though none of the files named here does, as when an SDK could not be downloaded.</summary>
    public bool IsTransient { get; set; }

    public ProjectFeatures Features { get; set; }

    /// <summary>Files whose content shaped the answer: the project, its imports, and what they read.</summary>
    public SortedSet<string> Imports { get; } = NewSet();

    /// <summary>
    /// The files that a restore wrote or unpacked and that shaped the answer, or would have if they were there.
    /// They are no inputs of a task, since each package's hash speaks for them.
    /// </summary>
    public SortedSet<string> RestoredImports { get; } = NewSet();

    /// <summary>Paths whose existence shaped the answer.</summary>
    public SortedSet<string> Probes { get; } = NewSet();

    /// <summary>Patterns whose matches shaped the answer: those of imports and project references.</summary>
    public SortedSet<string> Searches { get; } = NewSet();

    /// <summary>Other files that a build may read.</summary>
    public SortedSet<string> Files { get; } = NewSet();

    /// <summary>Patterns of files that a build may read. Each entry has one pattern a line, and a leading <c>!</c> excludes.</summary>
    public SortedSet<string> Globs { get; } = NewSet();

    /// <summary>Files and folders that the targets and settings of the repository and its packages write to.</summary>
    public SortedSet<string> Writes { get; } = NewSet();

    /// <summary>The properties and variables that the repository's files read.</summary>
    public SortedSet<string> Names { get; } = NewSet();

    /// <summary>The properties that the props and targets of packages read.</summary>
    public SortedSet<string> PackageNames { get; } = NewSet();

    /// <summary>Those of <see cref="Names"/> that one file of central package versions reads, and no other file.</summary>
    public SortedSet<string> CentralNames { get; } = NewSet();

    /// <summary>The targets that the repository's and the packages' files define or hook.</summary>
    public SortedSet<string> Targets { get; } = NewSet();

    /// <summary>Each referenced project, with the global properties that the reference sets or removes, if any.</summary>
    public SortedDictionary<string, string> References { get; } = new(StringComparer.Ordinal);

    /// <summary>The referenced projects that its code is not compiled against: analyzers, and those that only need to be built first.</summary>
    public SortedSet<string> NotForCode { get; } = NewSet();

    /// <summary>Each package, with its version. Where target frameworks differ, semicolons part their versions.</summary>
    public SortedDictionary<string, string> Packages { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The packages whose build settings reach the projects that reference it too.</summary>
    public SortedSet<string> PassedOn { get; } = NewSet();

    /// <summary>Chosen properties, once for each target framework.</summary>
    public List<Dictionary<string, string>> Frameworks { get; } = [];

    private SortedSet<string>[] Sets =>
        [
            Imports,
            RestoredImports,
            Probes,
            Searches,
            Files,
            Globs,
            Writes,
            Names,
            PackageNames,
            CentralNames,
            Targets,
            NotForCode,
            PassedOn,
        ];

    public static bool IsNamedCentral(string file) =>
        Path.GetFileName(file).Equals("Directory.Packages.props", StringComparison.OrdinalIgnoreCase);

    public static Evaluation Read(BinaryReader reader)
    {
        var evaluation = new Evaluation(reader.ReadString())
        {
            Error = reader.ReadString(),
            IsTransient = reader.ReadBoolean(),
        };
        evaluation.Features = (ProjectFeatures)reader.ReadInt32();
        foreach (var set in evaluation.Sets)
            set.UnionWith(reader.ReadTexts());
        foreach (var table in new[] { evaluation.References, evaluation.Packages })
        {
            foreach (var (key, value) in reader.ReadTable())
                table[key] = value;
        }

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

    private static SortedSet<string> NewSet() => new(StringComparer.Ordinal);
}
