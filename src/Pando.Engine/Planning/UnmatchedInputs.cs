using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Planning;

/// <summary>
/// Warns of each input pattern that matches no file in any project. Such a pattern is likely mistyped, and then no edit
/// makes its task run again. A correct pattern usually matches in the first project and among the files that git
/// listed, so the check costs a cached run almost nothing.
/// </summary>
internal sealed class UnmatchedInputs(Workspace workspace)
{
    private readonly HashSet<string> _reported = [];

    /// <summary>Checks the patterns of these tasks, of their projects, and of the workspace.</summary>
    /// <param name="tasks">Tasks whose dependencies have run, so that generated files are on disk.</param>
    public void Warn(IEnumerable<PlannedTask> tasks)
    {
        // The tasks of many projects may share one definition in the config, whose patterns are checked only once.
        var firstTaskBySettings = new Dictionary<TaskSettings, ProjectTask>();
        var projectsWithInputs = new HashSet<Project>();
        var hasTasks = false;
        foreach (var task in tasks)
        {
            hasTasks = true;
            if (task.Definition.Settings is { Inputs: not null } settings)
                firstTaskBySettings.TryAdd(settings, task.Source);
            if (task.Project.Settings.Node?["inputs"] is not null)
                projectsWithInputs.Add(task.Project);
        }

        // A sparse checkout may lack the one project in which a pattern matches.
        if (!hasTasks || workspace.Checkout.Sparse.IsSparse)
            return;

        foreach (var (settings, task) in firstTaskBySettings)
            CheckPatterns(settings.Node["inputs"], task.Project, pattern => FindProjectsUsing(task, pattern));
        foreach (var project in projectsWithInputs)
            CheckPatterns(project.Settings.Node!["inputs"], project, FindProjectsUsing);

        CheckWorkspacePatterns(workspace.Settings.Tree?["sharedInputs"]);
        CheckWorkspacePatterns(workspace.Settings.ForeignConfig.GlobalInputsAsWritten);
    }

    /// <summary>These patterns start at the workspace's root, so there is no other project to try them in.</summary>
    private void CheckWorkspacePatterns(ConfigNode? patterns) =>
        CheckPatterns(patterns, workspace.Tasks.WorkspaceProject, findProjects: _ => []);

    /// <summary>
    /// Whether it is normal for a pattern to match nothing. Only some machines have <c>.env</c> files. And pando itself
    /// adds the config files of another task runner, such as <c>turbo.json</c>, to that runner's input lists, whether
    /// they exist or not.
    /// </summary>
    private bool MayBeAbsent(string pattern) =>
        new WorkspacePath(pattern).Name.TrimStart('*').StartsWith(".env", StringComparison.Ordinal)
        || workspace.Settings.ForeignConfig.RootFiles.Any(file => file.Value == pattern);

    /// <param name="patterns">A list of patterns in the config.</param>
    /// <param name="project">The project to try first.</param>
    /// <param name="findProjects">Finds all the projects that use a pattern.</param>
    private void CheckPatterns(ConfigNode? patterns, Project project, Func<string, IEnumerable<Project>> findProjects)
    {
        foreach (var node in patterns?.Items ?? [])
        {
            if (node.Text is not { } pattern || pattern is TaskDefinition.DefaultInputsToken or ['!', ..])
                continue;
            if (_reported.Contains(pattern) || MayBeAbsent(pattern) || MayMatch(pattern, project, findProjects))
                continue;

            _reported.Add(pattern);
            workspace.Checkout.Notices.Warn(
                $"{node.Location}: the input pattern '{pattern}' matches no file in any project, "
                    + "so it makes no task run again. Correct it, or remove it."
            );
        }
    }

    /// <summary>
    /// Whether a pattern matches a file now, or may match one that is generated later. The cheap tests in the first
    /// project come first.
    /// </summary>
    private bool MayMatch(string pattern, Project project, Func<string, IEnumerable<Project>> findProjects)
    {
        var globs = Glob.Parse(project.Folder, pattern).ToList();
        if (globs.Exists(MatchesSource) || globs.Exists(IsIgnored))
            return true;

        var isRelativeToProject = !pattern.StartsWith("//", StringComparison.Ordinal);
        if (isRelativeToProject)
        {
            var otherProjects = findProjects(pattern).Except([project]);
            globs.AddRange(otherProjects.SelectMany(other => Glob.Parse(other.Folder, pattern)));
        }

        return globs.Exists(MatchesSource) || globs.Exists(MatchesOnDisk) || IsGenerated(globs);
    }

    /// <summary>Finds the projects that have the pattern in their own <c>inputs</c>.</summary>
    private IEnumerable<Project> FindProjectsUsing(string pattern) =>
        workspace.Projects.Where(project => project.Settings.Inputs.Contains(pattern));

    /// <summary>Finds the projects whose task of the same name has the pattern in its <c>inputs</c>.</summary>
    private IEnumerable<Project> FindProjectsUsing(ProjectTask task, string pattern)
    {
        // If the catalog does not return this very object, it is a check that was planned as a task. Any project may
        // have that check.
        var name = task.Definition.Name;
        if (workspace.Tasks.Find(task.Project, name) != task)
            return workspace.Projects;

        return workspace.Projects.Where(project =>
            workspace.Tasks.Find(project, name)?.Definition.Inputs.Contains(pattern) == true
        );
    }

    private bool MatchesSource(Glob glob)
    {
        var listing = workspace.Checkout.Sources.Listing;
        foreach (var file in listing.GetFilesUnder(glob.Start))
        {
            if (glob.Matches(file))
                return true;
        }

        return glob.IsLiteral && listing.Contains(glob.Start);
    }

    /// <summary>If git is told to ignore the path, someone expects files to appear there.</summary>
    private bool IsIgnored(Glob glob)
    {
        var sources = workspace.Checkout.Sources;
        return sources.IsIgnored(glob.Start, isFolder: true) || (glob.IsLiteral && sources.IsIgnored(glob.Start));
    }

    private bool MatchesOnDisk(Glob glob)
    {
        bool IsSkipped(WorkspacePath folder) => FileListing.IsPackagesFolder(folder.Name) && !glob.NamesFolder(folder);
        return GlobSet.Find(workspace.Checkout.Root, [new GlobSet([glob], [])], IsSkipped).Count > 0;
    }

    /// <summary>Whether one of the patterns matches the declared outputs of a task that may yet run.</summary>
    private bool IsGenerated(List<Glob> globs)
    {
        foreach (var glob in globs)
        {
            var owners = workspace.FindOwners(glob.Start).Append(workspace.Tasks.WorkspaceProject);
            var outputs = owners.SelectMany(workspace.Tasks.GetAll).SelectMany(task => task.Outputs.Includes);
            if (outputs.Any(output => output.Start.Contains(glob.Start) && output.MayOverlap(glob)))
                return true;
        }

        return false;
    }
}
