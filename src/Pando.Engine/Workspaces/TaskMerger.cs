using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Decides whether a project has a task, and lays the config over the built-in task of that name. A foreign config is
/// that of another task runner, such as Turborepo, which pando reads too. A task's action is what it runs, and a group
/// is a task with no action, which only runs its dependencies.
/// </summary>
/// <param name="workspace">The projects.</param>
/// <param name="config">What the config says about each task.</param>
/// <param name="definer">Applies those settings to a definition.</param>
/// <param name="getBuiltInTasks">Gets the tasks that a project's ecosystem lists, by name.</param>
internal sealed class TaskMerger(
    Workspace workspace,
    TaskConfig config,
    TaskDefiner definer,
    Func<Project, Dictionary<string, TaskDefinition>> getBuiltInTasks
)
{
    private readonly ConcurrentDictionary<string, bool> _hasActionInAnyProject = new();

    /// <summary>Null if the project has no such task, or the config turns it off.</summary>
    public TaskDefinition? Define(Project project, string name)
    {
        if (project.IsAbsent)
            return DefineForAbsentProject(project, name);

        var settings = config.GetSettings(project, name);
        var builtIn = FindBuiltInTask(project, name, settings);
        if (builtIn is not null)
            builtIn = AdaptToForeignConfig(builtIn, project, name);
        if (settings is null)
            return builtIn;

        var task = ChooseAction(project, name, settings, builtIn);
        if (task is null || !settings.IsEnabled)
            return null;

        task = definer.ApplySettings(task, settings, project.Folder);
        task = AddSeparateInputs(task, settings, project.Folder);
        return definer.AddImpliedInputs(task, project);
    }

    /// <summary>
    /// Adds further lists of input patterns, in each of which an exclusion applies to that list alone.
    /// </summary>
    private static TaskDefinition AddSeparateInputs(TaskDefinition task, TaskSettings settings, WorkspacePath folder)
    {
        if (settings.SeparateInputs.Count == 0)
            return task;

        var globSets = settings.SeparateInputs.Select(patterns => GlobSet.Parse(folder, patterns.Texts));
        return task with { ExtraInputs = [.. task.ExtraInputs, new FileGroup([], [.. globSets])] };
    }

    private static bool IsInOwnConfig(Project project, string name) =>
        project.Settings.TaskLayers.Any(layer => layer.IsProjectSpecific && layer.ByName.ContainsKey(name));

    /// <summary>
    /// The tasks of a project that a sparse checkout leaves out are unknown, so it has a failing task of every name
    /// other than those of the workspace's own tasks.
    /// </summary>
    private TaskDefinition? DefineForAbsentProject(Project project, string name) =>
        config.IsWorkspaceTask(name)
            ? null
            : new TaskDefinition(name, new BrokenAction(AbsentProjects.DescribeAbsence(project.Name)));

    private TaskDefinition? FindBuiltInTask(Project project, string name, TaskSettings? settings)
    {
        if (getBuiltInTasks(project).TryGetValue(name, out var listed))
            return listed;
        if (!workspace.Settings.HasBuiltInTasks || config.IsWorkspaceTask(name))
            return null;

        // A project whose manifest cannot be read fails any task that is asked for.
        if (project.Discovered.HasUnknownTasks && !TaskCatalog.HasWorkspacePrefix(name))
            return new TaskDefinition(name, new BrokenAction(project.Discovered.LoadError!));

        // An ecosystem may have tasks that it does not list. It is asked only if the config leaves the matter open.
        var isSettledByConfig = settings is { HasAction: true } or { IsEnabled: false };
        return isSettledByConfig ? null : project.Discovered.FindUnlistedTask(name);
    }

    /// <summary>Makes a built-in task behave as it would under the other task runner, if that has a config.</summary>
    private TaskDefinition? AdaptToForeignConfig(TaskDefinition builtIn, Project project, string name)
    {
        var foreignLayer = config.GetForeignLayer(project);
        if (foreignLayer is null)
            return builtIn;

        // Only pando has a built-in task that makes a release bundle. If the other runner's config uses that task's
        // name, it means a script, and this project has none.
        if (builtIn.Action is { MakesBundle: true })
            return foreignLayer.ByName.ContainsKey(name) ? null : builtIn;

        // Under the other runner, only its config says what a task waits for.
        return builtIn with
        {
            DependsOn = [],
        };
    }

    /// <summary>Gives the definition that the settings are then applied to. Null if there is nothing to run.</summary>
    private TaskDefinition? ChooseAction(Project project, string name, TaskSettings settings, TaskDefinition? builtIn)
    {
        if (definer.CreateAction(settings, project) is { } configuredAction)
            return new TaskDefinition(name, configuredAction);
        if (builtIn is not null)
            return builtIn;
        if (settings.DefaultCommand is { } defaultCommand)
            return new TaskDefinition(name, workspace.Actions.CreateCommand(defaultCommand, project));

        return OnlyGroupsOtherTasks(project, name, settings) ? new TaskDefinition(name, Action: null) : null;
    }

    /// <summary>Whether settings with no command give the project a task that just runs its dependencies.</summary>
    private bool OnlyGroupsOtherTasks(Project project, string name, TaskSettings settings)
    {
        if (settings.PassesThrough)
            return true;
        if (settings.DependsOn is null)
            return false;

        var isAimedAtProject = project.IsWorkspace || settings.Selector is not null || IsInOwnConfig(project, name);
        return isAimedAtProject || IsGroupInEveryProject(name, settings);
    }

    /// <summary>
    /// Settings that apply to all projects, and give no command, usually just adjust the task wherever it exists. They
    /// define a group in every project only if no project has such a task to adjust.
    /// </summary>
    private bool IsGroupInEveryProject(string name, TaskSettings settings)
    {
        var declaresFiles = settings.Outputs.Count > 0 || settings.Inputs is not null;
        if (declaresFiles)
            return false;

        // An entry such as "^build" under "build" only puts that same task in order, and so groups nothing.
        var dependsOnOtherTasks = settings.DependsOn!.Any(entry => entry["task"]!.Text != "^" + name);
        return dependsOnOtherTasks && !_hasActionInAnyProject.GetOrAdd(name, HasActionInAnyProject);
    }

    private bool HasActionInAnyProject(string name) =>
        workspace.Projects.Any(project =>
            getBuiltInTasks(project).ContainsKey(name) || config.GetSettings(project, name) is { HasAction: true }
        );
}
