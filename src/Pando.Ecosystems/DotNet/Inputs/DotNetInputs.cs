using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>
/// Works out everything that a project's build may read. Beside the project's own files, that is the files of two kinds
/// of projects whose tasks it does not depend on: those that its build evaluates though they are outside the workspace,
/// and those that it uses without a reference, as when a target runs <c>dotnet run</c> on a generator.
/// </summary>
internal sealed class DotNetInputs(
    Checkout checkout,
    IReadOnlyCollection<DotNetProject> allProjects,
    SolutionCatalog solutions
)
{
    private readonly WorkspaceRoot _root = checkout.Root;
    private readonly ProjectFileCollector _fileCollector = new(checkout);

    /// <summary>Each project, by its project file and by each of its output folders.</summary>
    private ILookup<WorkspacePath, DotNetProject> ProjectsByPath => field ??= IndexProjectsByPath();

    /// <summary>Lists the project's inputs. The first file group holds the files of the project itself.</summary>
    public ExternalInputs Collect(DotNetProject project)
    {
        var evaluatedProjects = project.GetSelfAndExternalProjects();
        var usedProjects = Graphs.FindReachable(evaluatedProjects.SelectMany(FindUsedWithoutReference), used =>
            used.ReferencedProjects.Concat(FindUsedWithoutReference(used))
        );
        var inputProjects = evaluatedProjects.Union(usedProjects).ToList();

        var groups = inputProjects.ConvertAll(_fileCollector.Collect);
        if (GetSourceFolders(usedProjects, project) is { } sourceFolders)
            groups.Add(sourceFolders);

        FileSlice[] slices = [.. inputProjects.SelectMany(GetCentralPackagesSlices), .. GetSolutionSlices(project)];
        return new ExternalInputs(groups, slices);
    }

    /// <summary>
    /// All the files in the used projects' folders, except a folder that contains the project itself.
    /// </summary>
    private static FileGroup? GetSourceFolders(List<DotNetProject> usedProjects, DotNetProject project)
    {
        var folders = usedProjects
            .Select(used => used.Manifest.Parent)
            .Where(folder => !folder.Contains(project.Manifest))
            .Distinct()
            .Select(Glob.ForPath)
            .ToArray();
        return folders.Length == 0
            ? null
            : new FileGroup([], [new GlobSet(folders, [])]) { ExcludesIgnoredFiles = true };
    }

    private IEnumerable<FileSlice> GetCentralPackagesSlices(DotNetProject project) =>
        CentralPackagesSlice
            .FindFiles(project.Evaluation)
            .Select(file => checkout.Sources.Listing.GetSpelling(_root.ToRelative(file)))
            .Select(file => new CentralPackagesSlice(file, project));

    /// <summary>
    /// The parts of the solution files that matter to the project. A project that no solution affects gets none, so
    /// that its cache key is the same with and without one.
    /// </summary>
    private IEnumerable<FileSlice> GetSolutionSlices(DotNetProject project)
    {
        var usesSolutionProperties = project.Globals.HasSolutionProperties && project.ReadsSolutionProperties;
        if (project.BuildDependencies.Count == 0 && !usesSolutionProperties)
            return [];

        var projectFile = project.Evaluation.Project;
        return solutions
            .GetApplicableSolutions(projectFile)
            .Select(solution => new SolutionSlice(_root, solution, projectFile));
    }

    /// <summary>
    /// The projects that one of its targets builds or runs, or whose assemblies one of its hint paths names. A project
    /// that references this one is left out, because it is only built afterwards. So is any whose folder contains this
    /// project, which rules out the project itself.
    /// </summary>
    private IEnumerable<DotNetProject> FindUsedWithoutReference(DotNetProject project) =>
        project
            .Evaluation.Files.Select(_root.ToRelative)
            .SelectMany(file => ProjectsByPath[file].Concat(ProjectsByPath[file.Parent]))
            .Distinct()
            .Where(used => !used.Manifest.Parent.Contains(project.Manifest))
            .Where(used => !used.GetSelfAndReferences().Contains(project));

    private ILookup<WorkspacePath, DotNetProject> IndexProjectsByPath()
    {
        IEnumerable<WorkspacePath> GetPaths(DotNetProject project) =>
            project.Evaluation.GetPaths("OutDir").Select(_root.ToRelative).Append(project.Manifest);

        return allProjects
            .SelectMany(project => GetPaths(project).Select(path => (Path: path, Project: project)))
            .ToLookup(entry => entry.Path, entry => entry.Project);
    }
}
