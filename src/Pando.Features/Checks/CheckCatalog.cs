using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>
/// All the checks of a workspace, which can be looked up by project and name. A check that several projects share, such
/// as the audit of their common lockfile, runs once in its <c>SharedFolder</c>, and is listed once.
/// </summary>
internal sealed class CheckCatalog
{
    private readonly Workspace _workspace;
    private readonly CheckConfig _config;
    private readonly ILookup<Project, Check> _checksByProject;

    private CheckCatalog(Workspace workspace, CheckConfig config, List<Check> checks)
    {
        _workspace = workspace;
        _config = config;
        All = checks;
        _checksByProject = All.SelectMany(GetOwners, (check, project) => (Project: project, Check: check))
            .ToLookup(pair => pair.Project, pair => pair.Check);
    }

    public IReadOnlyList<Check> All { get; }

    /// <summary>Every name that may refer to a check, the names of tools included.</summary>
    public IEnumerable<string> Names => _config.Names.Union(CheckNames.Tools);

    /// <summary>Defines the checks that the config and each project's ecosystem ask for.</summary>
    /// <param name="workspace">The workspace.</param>
    /// <param name="workspaceChecks">The built-in checks that belong to no project.</param>
    /// <exception cref="UsageException">The config names a check or a task that does not exist.</exception>
    public static CheckCatalog Load(Workspace workspace, params CheckDefinition[] workspaceChecks)
    {
        var config = new CheckConfig(workspace, workspaceChecks);
        var checks = DefineAll(workspace, config, workspaceChecks);
        return new CheckCatalog(workspace, config, checks);
    }

    /// <summary>
    /// The project's checks with this name or, if there are none, those that use a tool of this name.
    /// </summary>
    public List<Check> Find(Project project, string name)
    {
        var checks = _checksByProject[project];
        var byName = checks.Where(check => check.Name == name).ToList();
        return byName.Count > 0 ? byName : [.. checks.Where(check => check.IsNamed(name))];
    }

    private static bool IsShared(Check check) => check.Definition.SharedFolder is not null && !check.IsAbsent;

    /// <summary>The projects under which <see cref="Find"/> finds the check.</summary>
    private IEnumerable<Project> GetOwners(Check check) =>
        check.CheckedProjects.DefaultIfEmpty(_workspace.Tasks.WorkspaceProject);

    private static List<Check> DefineAll(Workspace workspace, CheckConfig config, CheckDefinition[] workspaceChecks)
    {
        var definer = new CheckDefiner(workspace, config);
        var checks = definer.DefineWorkspaceChecks(workspaceChecks);

        var checksOfEachProject = Threads.MapInParallel(workspace.Projects, definer.DefineProjectChecks);
        var projectChecks = checksOfEachProject.SelectMany(list => list).ToList();
        checks.AddRange(projectChecks.Where(check => !IsShared(check)));

        var sharedGroups = projectChecks
            .Where(IsShared)
            .GroupBy(check => (check.Name, check.Project.Kind, check.Definition.SharedFolder));
        foreach (var group in sharedGroups)
        {
            var workspaceLabel = new TaskId(null, group.Key.Name);
            var isWorkspaceNameFree = !checks.Exists(check => check.Label == workspaceLabel);
            checks.Add(MergeShared(workspace, [.. group], isWorkspaceNameFree));
        }

        return checks;
    }

    /// <summary>
    /// Merges the projects' copies of a shared check into one. It is reported as a check of the workspace, unless the
    /// workspace already has one of that name, or it is plainly one project's own.
    /// </summary>
    private static Check MergeShared(Workspace workspace, List<Check> copies, bool isWorkspaceNameFree)
    {
        var first = copies[0];
        var projects = copies.ConvertAll(check => check.Project);
        var folder = first.Definition.SharedFolder;

        Check MoveToWorkspace(string name) =>
            first with
            {
                Label = new TaskId(null, name),
                Project = workspace.Tasks.WorkspaceProject,
                CheckedProjects = projects,
            };

        // A check of the files that are in no project always belongs to the workspace.
        if (first.Definition.CoversUnownedFiles)
        {
            // A lone project's checks are reported without the project's name, so the plain name would clash.
            var canUsePlainName = isWorkspaceNameFree && workspace.Projects.Count > 1;
            return MoveToWorkspace(canUsePlainName ? first.Name : $"{first.Name} ({first.Project.Kind} at {folder})");
        }

        // A check that only one project uses stays with it, if it runs in its folder or there is no other project.
        if (projects is [var only] && (only.Folder == folder || workspace.Projects.Count == 1))
            return first;

        return isWorkspaceNameFree ? MoveToWorkspace(first.Name) : first with { CheckedProjects = projects };
    }
}
