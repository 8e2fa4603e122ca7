using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>
/// An evaluated project file: a project of the workspace, or one that such a project references. Packages can change a
/// project through their props and targets, so it has two evaluations: <see cref="Declared"/> without them, and
/// <see cref="Evaluation"/> with them.
/// </summary>
internal sealed class DotNetProject(WorkspacePath manifest, Evaluation evaluation, Sdk? sdk, GlobalProperties globals)
{
    /// <summary>The project file.</summary>
    public WorkspacePath Manifest => manifest;

    public string FileName => Path.GetFileName(Declared.Project);

    /// <summary>The evaluation without packages. It is the same before and after a restore.</summary>
    public Evaluation Declared { get; set; } = evaluation;

    /// <summary>A hash of everything that could change <see cref="Declared"/>.</summary>
    public Digest DeclaredKey { get; set; }

    /// <summary>The evaluation with packages, as MSBuild builds it. Before a restore, it is only an estimate.</summary>
    public Evaluation Evaluation { get; set; } = evaluation;

    /// <summary>The MSBuild global properties that it gets from its response files and its solution.</summary>
    public GlobalProperties Globals { get; set; } = globals;

    /// <summary>Null if no installed SDK fits. The project then cannot be evaluated.</summary>
    public Sdk? Sdk => sdk;

    /// <summary>The full path of the nearest <c>global.json</c>.</summary>
    public string? GlobalJson { get; init; }

    public bool IsInWorkspace { get; set; }

    /// <summary>Whether a restore may add props and targets, from its own packages or through a reference.</summary>
    public bool MayHavePackages { get; set; }

    /// <summary>
    /// The hash of the packages' props and targets (see <see cref="RestoredImports"/>) that <see cref="Evaluation"/>
    /// was made with. It is <c>default</c> if there were none.
    /// </summary>
    public Digest RestoredImportsHash { get; set; }

    /// <summary>
    /// Whether <see cref="Evaluation"/> includes props or targets from packages. It is false even after a restore if no
    /// package brought any.
    /// </summary>
    public bool HasPackageImports => RestoredImportsHash != default;

    /// <summary>Whether a restore has changed what the project imports since it was evaluated.</summary>
    public bool IsOutdated => MayHavePackages && RestoredImports.ComputeHash(Declared) != RestoredImportsHash;

    /// <summary>The full paths of the projects that it references, whether they exist or not.</summary>
    public IEnumerable<string> ReferencedPaths =>
        Evaluation.References.Keys.Union(Declared.References.Keys, PathCase.Comparer);

    /// <summary>Its references to projects that exist.</summary>
    public List<ProjectReference> References { get; } = [];

    public IEnumerable<DotNetProject> ReferencedProjects => References.Select(reference => reference.Project);

    /// <summary>The projects that its solution file says to build before it, which needs no reference.</summary>
    public List<DotNetProject> BuildDependencies { get; } = [];

    /// <summary>All that must be built before it, because of a reference or of its solution.</summary>
    public IEnumerable<DotNetProject> Prerequisites => ReferencedProjects.Concat(BuildDependencies);

    /// <summary>
    /// The referenced projects, at any depth, whose response file (<c>Directory.Build.rsp</c>) sets other properties,
    /// each evaluated again under this project's response file. That is how this project's build sees them.
    /// </summary>
    public List<DotNetProject> Variants { get; } = [];

    /// <summary>Whether it uses a package that computes its version from the git history.</summary>
    public bool TakesVersionFromGit =>
        UsesPackage("MinVer") || UsesPackage("Nerdbank.GitVersioning") || UsesPackage("GitVersion");

    /// <summary>Whether it reads <c>SolutionDir</c> or another property that describes the solution.</summary>
    public bool ReadsSolutionProperties => ReadsAnyProperty(GlobalProperties.SolutionPropertyNames);

    /// <summary>
    /// The names of the props and targets files that packages brought. NuGet imports only files that are named after
    /// their package. The files that NuGet itself generates are named after the project, and are left out.
    /// </summary>
    private IEnumerable<string> PackageImportNames =>
        Evaluation
            .RestoredImports.Select(file => Path.GetFileName(file))
            .Where(name => !name.StartsWith(FileName, PathCase.Comparison));

    /// <summary>These projects, followed by all that they reference at any depth.</summary>
    public static List<DotNetProject> IncludeReferences(IEnumerable<DotNetProject> projects) =>
        Graphs.FindReachable(projects, project => project.ReferencedProjects);

    /// <summary>These projects, followed by all that must be built before them, at any depth.</summary>
    public static List<DotNetProject> IncludePrerequisites(IEnumerable<DotNetProject> projects) =>
        Graphs.FindReachable(projects, project => project.Prerequisites);

    /// <summary>This project, followed by all that it references at any depth.</summary>
    public List<DotNetProject> GetSelfAndReferences() => IncludeReferences([this]);

    /// <summary>The projects that it references at any depth.</summary>
    public IEnumerable<DotNetProject> GetTransitiveReferences() => GetSelfAndReferences().Skip(1);

    /// <summary>
    /// This project, its <see cref="Variants"/>, and the referenced projects that are not projects of the workspace.
    /// The last two kinds have no tasks of their own, so their files and references count as this project's.
    /// </summary>
    public List<DotNetProject> GetSelfAndExternalProjects() =>
        Graphs.FindReachable(Variants.Prepend(this), project =>
            project.ReferencedProjects.Where(referenced => !referenced.IsInWorkspace)
        );

    /// <summary>Whether its files, or its packages' files, read any of these properties.</summary>
    public bool ReadsAnyProperty(params string[] names) =>
        Evaluation
            .PropertiesRead.Concat(Evaluation.PropertiesReadByPackages)
            .Any(name => names.Contains(name, StringComparer.OrdinalIgnoreCase));

    /// <summary>
    /// Whether it references a package whose id starts with the prefix, or imports the props or targets of such a
    /// package that came in transitively.
    /// </summary>
    public bool UsesPackage(string idPrefix) =>
        Declared
            .Packages.Keys.Concat(PackageImportNames)
            .Any(name => name.StartsWith(idPrefix, StringComparison.OrdinalIgnoreCase));
}
