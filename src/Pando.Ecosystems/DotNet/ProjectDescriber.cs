using Pando.Ecosystems.Common;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>Turns a loaded project into the description that the engine works with.</summary>
/// <remarks>
/// A project has two MSBuild evaluations. <see cref="DotNetProject.Declared"/> leaves out what its packages import, so
/// it is the same on every machine, restored or not. What is shown to users or checked by rules comes from that one.
/// <see cref="DotNetProject.Evaluation"/> includes the packages, as a build does.
/// </remarks>
internal sealed class ProjectDescriber
{
    /// <summary>The description that the SDK gives a project that has none.</summary>
    private const string DefaultDescription = "Package Description";

    /// <summary>The tasks that may appear, disappear or change once a project's packages are known.</summary>
    private static readonly string[] ProvisionalTasks = ["build", "test", "pack", "publish", BundleAction.Name];

    private readonly DotNetContext _dotNet;
    private readonly ManifestIndex _manifests;
    private readonly IReadOnlyDictionary<WorkspacePath, string> _restoreErrors;
    private readonly DotNetInputs _inputs;
    private readonly DotNetChecks _checks;
    private readonly UnusedReferenceFinder _unusedReferences;

    /// <param name="dotNet">Holds the loaded projects.</param>
    /// <param name="manifests">The project files of the workspace.</param>
    /// <param name="restoreErrors">Why each project cannot be restored. A later restore fills it in.</param>
    public ProjectDescriber(
        DotNetContext dotNet,
        ManifestIndex manifests,
        IReadOnlyDictionary<WorkspacePath, string> restoreErrors
    )
    {
        _dotNet = dotNet;
        _manifests = manifests;
        _restoreErrors = restoreErrors;
        _inputs = new DotNetInputs(dotNet.Checkout, dotNet.Projects, dotNet.Solutions);
        _checks = new DotNetChecks(dotNet, _inputs, dotNet.Projects);
        _unusedReferences = new UnusedReferenceFinder(dotNet.Checkout, dotNet.Projects);
    }

    private WorkspaceRoot Root => _dotNet.Checkout.Root;

    public DiscoveredProject Describe(DotNetProject project)
    {
        var name = Path.GetFileNameWithoutExtension(project.FileName);
        var loadError = GetLoadError(project.Evaluation);
        var tests = new TestProject(project);
        var declared = project.Declared;
        return new DiscoveredProject(DotNetEcosystem.KindName, name, project.Manifest.Parent, project.Manifest)
        {
            Description = GetDescription(declared),
            Tags = GetTags(declared),
            References = [.. GetDependencies(project)],
            PathReferences = [.. declared.References.Keys.Select(CreatePathReference)],
            Packages = [.. GetPackages(declared)],
            PackageName = declared.GetProperty("PackageId"),
            GetProperties = () =>
                declared.Frameworks.ConvertAll(framework => ToConfigNode(project.Manifest, framework)),
            GetInheritedFiles = () => GetImportsNearestFirst(declared),
            LoadError = loadError,
            ToolFolders = GetToolFolders(project, tests),
            GetToolCaches = () => GetIntermediateFolders(project),
            GetExternalInputs = () => _inputs.Collect(project),
            GetTasks = () => new DotNetTasks(project, _dotNet, loadError).Define(tests.IsTest),
            ProvisionalTasks = project.MayHavePackages ? ProvisionalTasks : [],
            RestoringTask = "build",
            IsAwaitingRestore = () => !declared.GetPaths("ProjectAssetsFile").Any(File.Exists),
            GetTaskWarning = task =>
                task == "test" && loadError is null ? ExplainWhyTestsMayNotRun(project, tests) : null,
            GetChecks = () => _checks.Define(project),
            GetCoverageSetup = (action, folder) => (action as TestAction)?.CreateCoverageSetup(folder),
            IsTestProject = tests.IsTest,
            FindUnusedReferences = () => _unusedReferences.Find(project),
        };
    }

    private static string? GetDescription(Evaluation declared)
    {
        var description = declared.GetProperty("Description");
        return description == DefaultDescription ? null : description?.Trim();
    }

    private static string[] GetTags(Evaluation declared)
    {
        var tags = declared.GetProperty("PandoTags");
        return tags?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [];
    }

    /// <summary>The workspace's projects that it needs, directly or through a project outside the workspace.</summary>
    private static IEnumerable<WorkspacePath> GetDependencies(DotNetProject project) =>
        project
            .GetSelfAndExternalProjects()
            .SelectMany(part => part.Prerequisites)
            .Where(prerequisite => prerequisite.IsInWorkspace)
            .Select(prerequisite => prerequisite.Manifest);

    private static IEnumerable<PackageReference> GetPackages(Evaluation declared)
    {
        foreach (var (id, versions) in declared.Packages)
        {
            // A package has several versions where the target frameworks differ.
            foreach (var version in versions.Split(';'))
                yield return new PackageReference(id, version == "" ? null : version);
        }
    }

    /// <summary>Presents the properties to rules as a config map, located at the project file as a whole.</summary>
    private static MapNode ToConfigNode(WorkspacePath manifest, Dictionary<string, string> properties)
    {
        var wholeFile = new SourceLocation(new SourceFile(manifest.Value, Text: ""), Line: 0, Column: 0);
        var members = properties
            .Where(property => property is not { Key: "Description", Value: DefaultDescription })
            .Select(property => (property.Key, property.Value));
        return MapNode.FromTexts(wholeFile, members);
    }

    /// <summary>The evaluation's error, with its paths made relative to the workspace. Null if it has none.</summary>
    private string? GetLoadError(Evaluation evaluation) =>
        evaluation.HasError
            ? evaluation.Error.Replace(FullPaths.EndWithSeparator(Root.Folder), "", PathCase.Comparison)
            : null;

    private PathReference CreatePathReference(string path) =>
        new(Name: null, _manifests.Resolve(path)) { Alias = Path.GetFileName(path) };

    /// <summary>The files that the project imports. One in a longer folder path is taken to be nearer.</summary>
    private IEnumerable<WorkspacePath> GetImportsNearestFirst(Evaluation declared) =>
        declared
            .Imports.Where(path => !path.Equals(declared.Project, PathCase.Comparison))
            .OrderByDescending(path => Path.GetDirectoryName(path)!.Length)
            .Select(Root.ToRelative);

    private WorkspacePath[] GetToolFolders(DotNetProject project, TestProject tests)
    {
        var buildFolders = project.Evaluation.BuildFolders.Select(Root.ToRelative);
        var reportFolders = TestReports.Find(Root, project, tests)?.Folders ?? [];
        return [.. buildFolders, .. reportFolders];
    }

    private GlobSet GetIntermediateFolders(DotNetProject project)
    {
        var folders = project
            .Evaluation.GetPaths("BaseIntermediateOutputPath")
            .Intersect(project.Evaluation.BuildFolders);
        return new GlobSet([.. folders.Select(Root.ToRelative).Select(Glob.ForPath)], Excludes: []);
    }

    private string? ExplainWhyTestsMayNotRun(DotNetProject project, TestProject tests)
    {
        if (!_restoreErrors.TryGetValue(project.Manifest, out var errors))
        {
            var finder = new MissedTestFinder(_dotNet.Checkout, project, tests);
            return finder.ExplainWhyTestsDoNotRun(() => _dotNet.Restorer.GetPackages(project));
        }

        // A test task reports the failed restore by itself.
        if (tests.IsTest)
            return null;

        return $"{project.Manifest} cannot be restored, "
            + $"so pando cannot tell whether its packages make it a test project.\n{errors}";
    }
}
