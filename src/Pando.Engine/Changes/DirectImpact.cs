using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>
/// Finds what a change touches directly, not through a dependency. That may be projects, and tasks of the workspace
/// itself, whose ids start with <c>//:</c>. A project is touched if it is <see cref="Modified"/>, if its
/// inputs or config changed elsewhere, or if it uses a package that was replaced. The last two are looked for only in
/// projects that are not modified.
/// </summary>
internal sealed class DirectImpact
{
    private const string EverythingReason = "everything counts as modified";
    private const string ConfigReason = "is its configuration";

    private readonly Workspace _workspace;
    private readonly ChangeSet _changes;
    private readonly ChangeMatcher _matcher;

    private DirectImpact(Workspace workspace, ChangeSet changes, ChangeMatcher matcher)
    {
        _workspace = workspace;
        _changes = changes;
        _matcher = matcher;
    }

    /// <summary>The projects with a changed file in their own folder, or all if everything counts as changed.</summary>
    public HashSet<Project> Modified { get; } = [];

    /// <summary>
    /// Why each project or task is touched. A key is a <see cref="Project"/>, or a <see cref="ProjectTask"/> of the
    /// workspace.
    /// </summary>
    public Dictionary<object, List<ChangeCause>> Causes { get; } = [];

    public static DirectImpact Find(Workspace workspace, ChangeSet changes, ChangeMatcher matcher)
    {
        var impact = new DirectImpact(workspace, changes, matcher);
        impact.FindModifiedProjects();

        // A foreign config is that of another task runner, such as turbo.json.
        var foreignConfigFiles = workspace.Settings.ForeignConfig.RootFiles.Where(matcher.HasChanged).ToList();
        impact.FindProjectsWithChangedInputs(foreignConfigFiles);
        impact.FindWorkspaceTasksWithChangedInputs(foreignConfigFiles);

        foreach (var ecosystem in workspace.Ecosystems)
        {
            var manifests = Array.FindAll(matcher.Files, file => ecosystem.IsManifest(file.Name));
            impact.WarnOfManifestsOnlyInHead(manifests);
            impact.FindUsersOfReplacedPackages(ecosystem, manifests);
        }

        return impact;
    }

    private void AddCause(object node, ChangeCause cause)
    {
        Causes.TryAdd(node, []);
        Causes[node].Add(cause);
    }

    private void FindModifiedProjects()
    {
        foreach (var file in _matcher.Files)
        {
            foreach (var owner in _workspace.FindOwners(file))
            {
                Modified.Add(owner);
                AddCause(owner, new ChangeCause(file, "is in its folder"));
            }
        }

        if (!_changes.Range.IsEverything)
            return;

        foreach (var project in _workspace.Projects)
        {
            if (Modified.Add(project))
                AddCause(project, new ChangeCause(null, EverythingReason));
        }
    }

    private void FindProjectsWithChangedInputs(List<WorkspacePath> foreignConfigFiles)
    {
        var unmodified = _workspace.Projects.Where(project => !Modified.Contains(project)).ToList();
        var causesByProject = Threads.MapInParallel(unmodified, _matcher.FindCauses);

        foreach (var (project, causes) in unmodified.Zip(causesByProject))
        {
            foreach (var cause in causes)
                AddCause(project, cause);

            AddConfigCauses(project, _matcher.ChangedConfigFiles);
            if (_workspace.Settings.ForeignConfig.AppliesTo(project))
                AddConfigCauses(project, foreignConfigFiles);

            // Its inputs are unknown, so any change may touch it.
            if (project.Discovered.LoadError is not null)
                AddCause(project, new ChangeCause(null, "its manifest cannot be read"));
        }
    }

    private void AddConfigCauses(Project project, List<WorkspacePath> configFiles)
    {
        foreach (var file in configFiles)
            AddCause(project, new ChangeCause(file, ConfigReason));
    }

    private void FindWorkspaceTasksWithChangedInputs(List<WorkspacePath> foreignConfigFiles)
    {
        foreach (var task in _workspace.Tasks.GetAll(_workspace.Tasks.WorkspaceProject))
        {
            foreach (var cause in _matcher.FindCauses(task))
                AddCause(task, cause);
            foreach (var file in foreignConfigFiles)
                AddCause(task, ChangeCause.ForInput(file));
            if (_changes.Range.IsEverything)
                AddCause(task, new ChangeCause(null, EverythingReason));
        }
    }

    /// <summary>
    /// Projects are read from the work tree, so one that only the <c>--head</c> commit has is missed.
    /// </summary>
    private void WarnOfManifestsOnlyInHead(WorkspacePath[] manifests)
    {
        if (_changes.Range.Head is null)
            return;

        foreach (var manifest in manifests)
        {
            var isInWorkTree = _workspace.Checkout.Sources.Listing.Contains(manifest);
            if (!isInWorkTree && _changes.ReadAfter(manifest) is not null)
            {
                _workspace.Checkout.Notices.Warn(
                    $"{manifest} is in --head but not in the work tree, where pando reads the projects. "
                        + "Check that commit out first."
                );
            }
        }
    }

    /// <summary>
    /// Finds the projects that depend by name on a project that was deleted, renamed or given another version. The
    /// graph may have no edge for that dependency any more.
    /// </summary>
    private void FindUsersOfReplacedPackages(Ecosystem ecosystem, WorkspacePath[] changedManifests)
    {
        if (changedManifests.Length == 0)
            return;

        var usersByPackage = _workspace
            .Projects.Where(project => project.Kind == ecosystem.Kind)
            .SelectMany(project => ListUsedPackages(project).Select(name => (Package: name, User: project)))
            .ToLookup(use => use.Package, use => use.User);
        if (usersByPackage.Count == 0)
            return;

        foreach (var manifest in changedManifests)
        {
            var before = ecosystem.ReadPackageIdentity(() => _changes.ReadBefore(manifest));
            if (before is null || before == ecosystem.ReadPackageIdentity(() => _changes.ReadAfter(manifest)))
                continue;

            var reason = $"was the manifest of {before.Name} {before.Version}".TrimEnd() + ", which it depends on";
            foreach (var user in usersByPackage[before.Name].Where(user => !Modified.Contains(user)))
                AddCause(user, new ChangeCause(manifest, reason));
        }
    }

    private IEnumerable<string> ListUsedPackages(Project project)
    {
        var declared = project.Discovered.Packages.Select(package => package.Name);
        var imported = _workspace.Settings.FollowsImports ? _workspace.GetImports(project)?.Packages : null;
        return declared.Union(imported ?? []);
    }
}
