using System.Collections.Concurrent;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Works out the <see cref="TaskInputs"/> of each project and task.</summary>
internal sealed class InputCatalog(Workspace workspace)
{
    private readonly ConcurrentDictionary<Project, (TaskInputs Whole, List<FileGroup> Added)> _projects = new();
    private readonly FileGroup _shared = new(
        workspace.Variables.TryGetValue(ReleaseInfo.ConfigVariable, out var config) ? [new(config)] : [],
        workspace.Settings.SharedInputs is [_, ..] patterns ? [GlobSet.Parse(WorkspacePath.Root, patterns)] : []
    )
    {
        IsShared = true,
        IsFromConfig = true,
    };
    private readonly FileGroup _foreignGlobals = new(
        [],
        workspace.Settings.ForeignConfig.GlobalInputs is [_, ..] patterns
            ? [GlobSet.Parse(WorkspacePath.Root, patterns)]
            : []
    )
    {
        IsShared = true,
        IsFromConfig = true,
    };

    /// <summary>The project's <c>$default</c>.</summary>
    public TaskInputs Of(Project project) => _projects.GetOrAdd(project, Gather).Whole;

    public TaskInputs Of(ProjectTask task)
    {
        var (whole, added) = _projects.GetOrAdd(task.Project, Gather);
        var patterns = task.Definition.Inputs;
        var hasDefault = patterns.Contains(TaskDefinition.DefaultInputs);
        var isBuiltIn = task.Definition.Action is { IsBuiltIn: true };
        var listed = GlobSet.Parse(
            task.Project.Folder,
            [.. patterns.Where(pattern => pattern != TaskDefinition.DefaultInputs)]
        );

        var groups = hasDefault || isBuiltIn ? whole.Groups : added;
        if (task.Definition.Action is { IsBuiltIn: false } action)
        {
            var paths = action.FindPaths(task.Project.Folder, task.Definition.Cwd ?? task.Project.Folder);
            var named = hasDefault
                ? paths.Sources
                : new([]) { Mentioned = [.. paths.Mentioned.Where(path => !listed.RulesOut(path))] };
            groups = [.. groups, named];
        }

        // A check's outputs are not among those of the project's tasks.
        var outputs =
            task.Outputs.IsEmpty || whole.ProjectOutputs.Contains(task.Outputs)
                ? whole.ProjectOutputs
                : [.. whole.ProjectOutputs, task.Outputs];

        // A built-in task reads what the manifest reaches, though another task generated it. A command gets that only by asking.
        return whole with
        {
            HasOwnFiles = hasDefault,
            Listed = listed,
            Groups = task.Definition.AlsoReads.Count == 0 ? groups : [.. groups, .. task.Definition.AlsoReads],
            ProjectOutputs = outputs,
            NeverInputs = isBuiltIn || !listed.IsEmpty ? [task.Outputs] : outputs,
        };
    }

    /// <summary>The sources in a project's folder, and not in a project nested in it. The workspace's own are all of them.</summary>
    public List<WorkspacePath> SourcesOf(Project project) =>
        workspace.Checkout.Sources.Under(project.Folder, folder => IsNotOwn(project, folder));

    public bool IsNotOwn(Project project, WorkspacePath folder) =>
        workspace.IsToolFolder(folder) || (!project.IsWorkspace && workspace.IsProjectFolder(folder));

    private (TaskInputs, List<FileGroup>) Gather(Project project)
    {
        var reach = project.Discovered.ExternalInputs();
        var patterns = project.Settings.Inputs;
        List<FileGroup> added = [_shared];
        if (workspace.Settings.ForeignConfig.AppliesTo(project) || project.IsWorkspace)
            added.Add(_foreignGlobals);
        if (patterns.Length > 0)
            added.Add(new([], [GlobSet.Parse(project.Folder, patterns)]) { IsFromConfig = true });
        if (workspace.Settings.FollowsImports && workspace.ImportsOf(project) is { } imports)
            added.Add(new(imports.Files));
        added.RemoveAll(group => group.IsEmpty);

        var owners = project.IsWorkspace ? workspace.Projects.Append(project) : [project];
        GlobSet[] outputs =
        [
            .. owners.SelectMany(workspace.Tasks.Of).Select(task => task.Outputs).Where(set => !set.IsEmpty),
        ];
        return (
            new(project, HasOwnFiles: true, GlobSet.Empty, [.. reach.Groups, .. added], reach.Slices, outputs, []),
            added
        );
    }
}
