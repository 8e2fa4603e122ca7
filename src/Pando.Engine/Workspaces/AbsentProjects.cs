using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Engine.Workspaces;

/// <summary>
/// The projects that a sparse checkout leaves out. They stay in the graph, so that the config may name them and they
/// are not mistaken for deleted projects.
/// </summary>
/// <remarks>
/// <see cref="AbsentProject.Path"/> is a project's manifest. A project of the kind <c>Custom</c> has none, so its path
/// is its folder.
/// </remarks>
internal sealed class AbsentProjects
{
    private readonly SparseState _sparse;
    private readonly ILookup<WorkspacePath, AbsentProject> _byFolder;

    private AbsentProjects(SparseState sparse, IEnumerable<AbsentProject> projects)
    {
        _sparse = sparse;
        _byFolder = projects.ToLookup(GetFolder);
    }

    /// <summary>Takes the projects that <c>pando focus</c> recorded, and guesses the rest from file names.</summary>
    public static AbsentProjects Read(Checkout checkout, IConfigFiles configFiles, IReadOnlyList<Ecosystem> ecosystems)
    {
        var recorded = checkout.Sparse.AbsentProjects.Values;
        var guessed = checkout
            .Sources.Listing.Absent.Where(file => !FileListing.IsInInstalledPackage(file))
            .Order()
            .Select(file => GuessProject(file, configFiles, ecosystems))
            .OfType<AbsentProject>();

        // A record wins over a guess. One with an empty kind marks a manifest that is not a project, so it only serves
        // to cancel the guess.
        var projects = recorded.UnionBy(guessed, project => project.Path).Where(project => project.Kind != "");
        return new AbsentProjects(checkout.Sparse, projects);
    }

    /// <summary>Builds the message that says that a project is absent, and how to get it back.</summary>
    public static string DescribeAbsence(string name) =>
        $"{name} is absent from this narrowed checkout. 'pando focus --add -p {Shell.Quote(name)}' brings it back.";

    public bool HasProjectIn(WorkspacePath folder) => _byFolder.Contains(folder);

    /// <summary>Marks the discovered projects that are absent, and appends those that could not be read.</summary>
    /// <param name="discovered">The projects that the ecosystems read.</param>
    /// <param name="wouldBeDiscovered">Whether discovery would find a project at this path in a full checkout.</param>
    public List<DiscoveredProject> MergeWith(
        List<DiscoveredProject> discovered,
        Func<WorkspacePath, bool> wouldBeDiscovered
    )
    {
        if (!_sparse.IsSparse)
            return discovered;

        var discoveredManifests = discovered.Select(project => project.Manifest).ToHashSet();
        var discoveredFolders = discovered.Select(project => project.Folder).ToHashSet();
        var merged = discovered.ConvertAll(MarkIfAbsent);

        foreach (var project in _byFolder.SelectMany(projectsOfFolder => projectsOfFolder))
        {
            if (discoveredManifests.Contains(project.Path) || !_sparse.HasAbsentFiles(project.Path))
                continue;

            // A project that was only guessed, and not recorded, counts only if a full checkout would find it.
            if (!_sparse.AbsentProjects.ContainsKey(project.Path) && !wouldBeDiscovered(project.Path))
                continue;
            if (!OnlyAddsToAnotherProject(project, discoveredFolders))
                merged.Add(CreatePlaceholder(project));
        }

        return merged;
    }

    private static WorkspacePath GetFolder(AbsentProject project) =>
        project.Kind == ProjectKinds.Custom ? project.Path : project.Path.Parent;

    /// <summary>
    /// Guesses a project that has no record: it was added after <c>pando focus</c> ran, or git alone made the checkout
    /// sparse. Null if the file does not describe a project.
    /// </summary>
    private static AbsentProject? GuessProject(
        WorkspacePath file,
        IConfigFiles configFiles,
        IReadOnlyList<Ecosystem> ecosystems
    )
    {
        if (configFiles.IsProjectFile(file.Name))
            return new AbsentProject(file.Parent, ProjectKinds.Custom, file.Parent.Name.ToString());

        var ecosystem = ecosystems.FirstOrDefault(candidate => candidate.IsManifest(file.Name));
        return ecosystem?.GuessName(file) is { } name ? new AbsentProject(file, ecosystem.Kind, name) : null;
    }

    private static DiscoveredProject CreatePlaceholder(AbsentProject project)
    {
        WorkspacePath? manifest = project.Kind == ProjectKinds.Custom ? null : project.Path;
        return new DiscoveredProject(project.Kind, project.Name, GetFolder(project), manifest) { IsAbsent = true };
    }

    /// <summary>A <c>pando.project</c> file beside a manifest is not a project of its own.</summary>
    private bool OnlyAddsToAnotherProject(AbsentProject project, HashSet<WorkspacePath> discoveredFolders) =>
        project.Kind == ProjectKinds.Custom
        && (discoveredFolders.Contains(project.Path) || _byFolder[project.Path].Count() > 1);

    private DiscoveredProject MarkIfAbsent(DiscoveredProject project) =>
        IsAbsent(project) ? project with { IsAbsent = true, LoadError = null } : project;

    private bool IsAbsent(DiscoveredProject project)
    {
        var manifest = project.Manifest!.Value;
        if (_sparse.IsProjectAbsent(manifest, project.Folder))
            return true;

        // A checkout keeps some files of the projects that it leaves out, such as manifests that a toolchain needs.
        // Those may be all that a small project has. It still counts as left out if "pando focus" recorded it so, and
        // it refers to another project that is left out.
        return _sparse.AbsentProjects.ContainsKey(manifest)
            && project.PathReferences.Any(reference =>
                _sparse.IsProjectAbsent(reference.Manifest, reference.Manifest.Parent)
            );
    }
}
