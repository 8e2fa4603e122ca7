using Pando.Config;
using Pando.Ecosystems;
using Pando.Ecosystems.Node;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Engine.Workspaces;

/// <summary>The projects that a narrowed checkout leaves out. They stay in the graph, so that the config may name them and nothing takes them for deleted.</summary>
internal sealed class AbsentProjects(Checkout checkout, IEcosystem[] ecosystems)
{
    private readonly ILookup<WorkspacePath, AbsentProject> _byFolder = checkout.Sparse.Recorded.Values
        .UnionBy(checkout.Sources.Listing.Absent.Where(file => MayBeProject(file, checkout.Sources.Listing)).Order()
            .Select(file => Guess(file, ecosystems)).OfType<AbsentProject>(), project => project.Place)
        .Where(project => project.Kind != "").ToLookup(FolderOf);

    public static string Advice(string name) => $"{name} is absent from this narrowed checkout. 'pando focus --add -p {Shell.Quote(name)}' brings it back.";

    public bool HasManifestIn(WorkspacePath folder) => _byFolder.Contains(folder);

    /// <summary>The projects that were found, and then those that could not be.</summary>
    public List<DiscoveredProject> Among(List<DiscoveredProject> found, Func<WorkspacePath, bool> isSearched)
    {
        var narrowing = checkout.Sparse;
        if (!narrowing.IsNarrowed)
            return found;

        var (places, folders) = (found.Select(project => project.Manifest).ToHashSet(), found.Select(project => project.Folder).ToHashSet());

        // A small crate may have all its files here, only because Cargo needs them.
        bool IsLeftOut(DiscoveredProject project) => narrowing.LeavesOut(project.Manifest!.Value, project.Folder)
            || (narrowing.Recorded.ContainsKey(project.Manifest.Value) && project.PathReferences.Any(link => narrowing.LeavesOut(link.Manifest, link.Manifest.Parent)));
        bool IsMissing(AbsentProject project) => !places.Contains(project.Place) && narrowing.Lacks(project.Place) && (narrowing.Recorded.ContainsKey(project.Place) || isSearched(project.Place))
            && (project.Kind != EcosystemRegistry.Custom || !(folders.Contains(project.Place) || _byFolder[project.Place].Count() > 1));

        return
        [
            .. found.Select(project => IsLeftOut(project) ? project with { IsAbsent = true, Problem = null } : project),
            .. _byFolder.SelectMany(projects => projects).Where(IsMissing)
                .Select(project => new DiscoveredProject(project.Kind, project.Name, FolderOf(project), project.Kind == EcosystemRegistry.Custom ? null : project.Place) { IsAbsent = true }),
        ];
    }

    /// <summary>Only pnpm reads a <c>package.yaml</c>, and only in place of a <c>package.json</c>.</summary>
    private static bool MayBeProject(WorkspacePath file, FileListing listing)
    {
        if (FileListing.IsInstalled(file))
            return false;
        if (file.Name is PackageJson.FileName || !ManifestFormats.IsFileName(file.Name))
            return true;
        return listing.Contains(new(Installation.PnpmFile))
            && !listing.Contains(file.Parent.Child(PackageJson.FileName));
    }

    private static WorkspacePath FolderOf(AbsentProject project) => project.Kind == EcosystemRegistry.Custom ? project.Place : project.Place.Parent;

    /// <summary>For one that came after the tree was narrowed, or in a tree that git alone narrowed.</summary>
    private static AbsentProject? Guess(WorkspacePath file, IEcosystem[] ecosystems) =>
        ConfigFiles.IsProjectFile(file.Name) ? new(file.Parent, EcosystemRegistry.Custom, file.Parent.Name.ToString())
        : Array.Find(ecosystems, ecosystem => ecosystem.IsManifest(file.Name))?.Kind is not { } kind ? null
        : new(file, kind, (kind == "dotnet" || file.Parent.IsRoot ? Path.GetFileNameWithoutExtension(file.Name) : file.Parent.Name).ToString());
}
