using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Planning;

/// <summary>
/// Warns of each input pattern that matches no file in any project: it is likely mistyped, and then hides every edit.
/// A pattern that is right matches at the first project, in git's list, so a warm run pays next to nothing.
/// </summary>
internal sealed class UnmatchedInputs(Workspace workspace)
{
    private readonly HashSet<string> _reported = [];

    /// <param name="tasks">Tasks whose dependencies have run, so that what those generate is there.</param>
    public void Warn(IEnumerable<PlannedTask> tasks)
    {
        var bySettings = new Dictionary<TaskSettings, ProjectTask>();
        var projects = new HashSet<Project>();
        var isEmpty = true;
        foreach (var task in tasks)
        {
            isEmpty = false;
            if (task.Definition.Settings is { Inputs: not null } settings)
                bySettings.TryAdd(settings, task.Source);
            if (task.Project.Settings.Node?["inputs"] is not null)
                projects.Add(task.Project);
        }

        // A narrowed checkout may lack the very project in which a pattern matches.
        if (isEmpty || workspace.Checkout.Sparse.IsNarrowed)
            return;

        foreach (var (settings, task) in bySettings)
            Check(settings.Node["inputs"], task.Project, pattern => ProjectsWith(task, pattern));
        foreach (var project in projects)
            Check(project.Settings.Node!["inputs"], project, ProjectsWith);

        var root = workspace.Tasks.WorkspaceProject;
        Check(workspace.Settings.Tree?["sharedInputs"], root, _ => []);
        Check(workspace.Settings.ForeignConfig.GlobalInputsAsWritten, root, _ => []);
    }

    /// <summary>Files that only some machines have, and the one that pando adds to another tool's lists itself.</summary>
    private bool MayBeAbsent(string pattern) =>
        new WorkspacePath(pattern).Name.TrimStart('*').StartsWith(".env", StringComparison.Ordinal)
        || workspace.Settings.ForeignConfig.RootFiles.Any(file => file.Value == pattern);

    private void Check(ConfigNode? patterns, Project first, Func<string, IEnumerable<Project>> others)
    {
        foreach (var node in patterns?.Items ?? [])
        {
            if (node.Text is not { } pattern || pattern is TaskDefinition.DefaultInputs or ['!', ..])
                continue;
            if (_reported.Contains(pattern) || MayBeAbsent(pattern) || IsFine(pattern, first, others))
                continue;

            _reported.Add(pattern);
            workspace.Checkout.Notices.Warn(
                $"{node.Place}: the input pattern '{pattern}' matches no file in any project, "
                    + "so it makes no task run again. Correct it, or remove it."
            );
        }
    }

    private bool IsFine(string pattern, Project first, Func<string, IEnumerable<Project>> others)
    {
        var globs = Glob.Parse(first.Folder, pattern).ToList();
        if (globs.Exists(MatchesSource) || globs.Exists(IsIgnored))
            return true;

        if (!pattern.StartsWith("//", StringComparison.Ordinal))
            globs.AddRange(others(pattern).Except([first]).SelectMany(project => Glob.Parse(project.Folder, pattern)));
        return globs.Exists(MatchesSource) || globs.Exists(MatchesOnDisk) || IsGenerated(globs);
    }

    private IEnumerable<Project> ProjectsWith(string pattern) =>
        workspace.Projects.Where(project => project.Settings.Inputs.Contains(pattern));

    private IEnumerable<Project> ProjectsWith(ProjectTask task, string pattern)
    {
        // A check is not among its project's tasks, and may be any project's.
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
        foreach (var file in listing.Under(glob.Start))
        {
            if (glob.Matches(file))
                return true;
        }

        return glob.IsLiteral && listing.Contains(glob.Start);
    }

    /// <summary>Someone who has git ignore the path expects a file there at times.</summary>
    private bool IsIgnored(Glob glob)
    {
        var sources = workspace.Checkout.Sources;
        return sources.IsIgnored(glob.Start, isFolder: true) || (glob.IsLiteral && sources.IsIgnored(glob.Start));
    }

    private bool MatchesOnDisk(Glob glob)
    {
        bool IsPassedOver(WorkspacePath folder) => FileListing.IsPackagesFolder(folder.Name) && !glob.Names(folder);
        return GlobSet.Find(workspace.Checkout.Root, [new([glob], [])], IsPassedOver).Count > 0;
    }

    /// <summary>Whether a task that has not run yet declares the place where one of the patterns starts.</summary>
    private bool IsGenerated(List<Glob> globs)
    {
        foreach (var glob in globs)
        {
            var owners = workspace.OwnersOf(glob.Start).Append(workspace.Tasks.WorkspaceProject);
            var outputs = owners.SelectMany(workspace.Tasks.Of).SelectMany(task => task.Outputs.Includes);
            if (outputs.Any(output => output.Start.Holds(glob.Start) && output.MayOverlap(glob)))
                return true;
        }

        return false;
    }
}
