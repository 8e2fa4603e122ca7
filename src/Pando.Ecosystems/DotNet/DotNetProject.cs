using Pando.Ecosystems.DotNet.Loading;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>An evaluated project file. It may be one that is no project of the workspace, and is only referenced by one.</summary>
internal sealed class DotNetProject(WorkspacePath manifest, Evaluation evaluation, Sdk? sdk, GlobalProperties globals)
{
    public WorkspacePath Manifest => manifest;

    /// <summary>What its own files say, without its packages. It is the same before and after a restore.</summary>
    public Evaluation Declared { get; set; } = evaluation;

    /// <summary>Changes with anything that could change <see cref="Declared"/>.</summary>
    public Digest DeclaredKey { get; set; }

    /// <summary>The project as MSBuild builds it, with its packages. Until it is restored, this is only an estimate.</summary>
    public Evaluation Evaluation { get; set; } = evaluation;

    public GlobalProperties Globals { get; set; } = globals;

    /// <summary>Null if none fits, and the project is then unreadable.</summary>
    public Sdk? Sdk => sdk;

    public string FileName => Path.GetFileName(Declared.Project);

    /// <summary>The nearest <c>global.json</c>.</summary>
    public string? GlobalFile { get; init; }

    public bool IsInWorkspace { get; set; }

    /// <summary>Whether a restore may bring it props and targets, from its own packages or through a reference.</summary>
    public bool MayHavePackages { get; set; }

    /// <summary>The hash of the restore's imports that <see cref="Evaluation"/> was made with.</summary>
    public Digest RestoredImports { get; set; }

    public bool IsRestored => RestoredImports != default;

    /// <summary>Whether a restore has changed what it imports since it was evaluated.</summary>
    public bool IsOutdated => MayHavePackages && Restoring.RestoredImports.Read(Declared) != RestoredImports;

    /// <summary>The paths of the projects that it references, whether they exist or not.</summary>
    public IEnumerable<string> ReferencedPaths => Evaluation.References.Keys.Union(Declared.References.Keys);

    /// <summary>The referenced projects that exist, each with the global properties that its reference sets or removes.</summary>
    public List<(DotNetProject Project, string[] Properties)> References { get; } = [];

    /// <summary>The projects that its solution builds first.</summary>
    public List<DotNetProject> BuildDependencies { get; } = [];

    public IEnumerable<DotNetProject> Prerequisites =>
        References.Select(reference => reference.Project).Concat(BuildDependencies);

    /// <summary>The projects below it as its own build evaluates them, where they have another response file.</summary>
    public List<DotNetProject> Variants { get; } = [];

    /// <summary>The properties and environment variables that its files and its packages' files read.</summary>
    public IEnumerable<string> Names => Evaluation.Names.Concat(Evaluation.PackageNames);

    public bool TakesVersionFromGit => Uses("MinVer") || Uses("Nerdbank.GitVersioning") || Uses("GitVersion");

    public bool ReadsAny(params string[] names) =>
        Names.Any(name => names.Contains(name, StringComparer.OrdinalIgnoreCase));

    /// <summary>This project, and all that it references at any depth.</summary>
    public List<DotNetProject> WithReferences() =>
        Graphs.Reachable([this], project => project.References.Select(reference => reference.Project));

    /// <summary>This project, and those that its build evaluates though they are no projects of the workspace. It answers for their files and edges.</summary>
    public List<DotNetProject> WithOutsiders() =>
        Graphs.Reachable(Variants.Prepend(this), project =>
            project.References.Select(reference => reference.Project).Where(referenced => !referenced.IsInWorkspace)
        );

    /// <summary>Whether it references such a package, or imports the props or targets of one that another brought.</summary>
    public bool Uses(string packagePrefix) =>
        Declared
            .Packages.Keys.Concat(PackageFileNames)
            .Any(name => name.StartsWith(packagePrefix, StringComparison.OrdinalIgnoreCase));

    /// <summary>NuGet imports only the files that are named after their package. Its own are named after the project.</summary>
    private IEnumerable<string> PackageFileNames =>
        Evaluation
            .RestoredImports.Select(file => Path.GetFileName(file))
            .Where(name => !name.StartsWith(FileName, StringComparison.Ordinal));
}
