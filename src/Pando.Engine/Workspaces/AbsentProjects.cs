using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Engine.Workspaces;

/// <summary>The projects that a narrowed checkout leaves out. They stay in the graph, so that the config may name them and nothing takes them for deleted.</summary>
internal sealed class AbsentProjects(Checkout checkout, IConfigFiles config, IReadOnlyList<Ecosystem> ecosystems)
{
    private readonly ILookup<WorkspacePath, AbsentProject> _byFolder = checkout
        .Sparse.Recorded.Values.UnionBy(
            checkout
                .Sources.Listing.Absent.Where(file => !FileListing.IsInstalled(file))
                .Order()
                .Select(file => Guess(file, config, ecosystems))
                .OfType<AbsentProject>(),
            project => project.Place
        )
        .Where(project => project.Kind != "")
        .ToLookup(FolderOf);

    public static string Advice(string name) =>
        $"{name} is absent from this narrowed checkout. 'pando focus --add -p {Shell.Quote(name)}' brings it back.";

    public bool HasManifestIn(WorkspacePath folder) => _byFolder.Contains(folder);

    /// <summary>The projects that were found, and then those that could not be.</summary>
    public List<DiscoveredProject> Among(List<DiscoveredProject> found, Func<WorkspacePath, bool> isSearched)
    {
        var narrowing = checkout.Sparse;
        if (!narrowing.IsNarrowed)
            return found;

        var (places, folders) = (
            found.Select(project => project.Manifest).ToHashSet(),
            found.Select(project => project.Folder).ToHashSet()
        );

        // A small project may have all its files here, only because its toolchain needs them.
        bool IsLeftOut(DiscoveredProject project) =>
            narrowing.LeavesOut(project.Manifest!.Value, project.Folder)
            || (
                narrowing.Recorded.ContainsKey(project.Manifest.Value)
                && project.PathReferences.Any(link => narrowing.LeavesOut(link.Manifest, link.Manifest.Parent))
            );
        bool IsMissing(AbsentProject project) =>
            !places.Contains(project.Place)
            && narrowing.Lacks(project.Place)
            && (narrowing.Recorded.ContainsKey(project.Place) || isSearched(project.Place))
            && (
                project.Kind != ProjectKinds.Custom
                || !(folders.Contains(project.Place) || _byFolder[project.Place].Count() > 1)
            );

        return
        [
            .. found.Select(project => IsLeftOut(project) ? project with { IsAbsent = true, Problem = null } : project),
            .. _byFolder
                .SelectMany(projects => projects)
                .Where(IsMissing)
                .Select(project => new DiscoveredProject(
                    project.Kind,
                    project.Name,
                    FolderOf(project),
                    project.Kind == ProjectKinds.Custom ? null : project.Place
                )
                {
                    IsAbsent = true,
                }),
        ];
    }

    private static WorkspacePath FolderOf(AbsentProject project) =>
        project.Kind == ProjectKinds.Custom ? project.Place : project.Place.Parent;

    /// <summary>For one that came after the tree was narrowed, or in a tree that git alone narrowed.</summary>
    private static AbsentProject? Guess(WorkspacePath file, IConfigFiles config, IReadOnlyList<Ecosystem> ecosystems)
    {
        if (config.IsProjectFile(file.Name))
            return new(file.Parent, ProjectKinds.Custom, file.Parent.Name.ToString());

        var ecosystem = ecosystems.FirstOrDefault(candidate => candidate.IsManifest(file.Name));
        return ecosystem?.GuessName(file) is { } name ? new(file, ecosystem.Kind, name) : null;
    }
}
