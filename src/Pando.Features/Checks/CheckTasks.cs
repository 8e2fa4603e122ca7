using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Features.Checks;

/// <summary>
/// Creates the task that carries out a check, its fix or its retry. The fix is what <c>--fix</c> runs in place of the
/// check's command, and the retry is what <c>--failed</c> runs, such as only the tests that failed.
/// </summary>
/// <remarks>
/// A check runs either an existing task of its project, <c>check.Task</c>, or an action of its own.
/// <c>check.Definition</c> describes the check itself, while a <see cref="TaskDefinition"/> describes a task.
/// </remarks>
internal sealed class CheckTasks(Workspace workspace, CheckEdges edges)
{
    private static readonly FileGroup AllSources = new(files: [], [new GlobSet([Glob.ForPath(WorkspacePath.Root)], [])])
    {
        ExcludesIgnoredFiles = true,
        IsShared = true,
    };

    private readonly UndeclaredImportInputs _undeclaredImports = new(workspace);

    /// <summary>A task with no action, which holds the place of a check that will not run.</summary>
    public static ProjectTask CreateSkippedTask(Check check) =>
        CreateWithOwnId(check, new TaskDefinition(check.Name, Action: null));

    /// <summary>Gets the id of the task that <see cref="CreateTask"/> creates.</summary>
    public static TaskId GetId(Check check) => check.Task?.Id ?? CreateOwnId(check);

    public TaskAction? FindFixAction(Check check) =>
        FindFixOrRetry(check, check.Settings?.Fix, check.Definition.FixAction);

    public TaskAction? FindRetryAction(Check check) =>
        FindFixOrRetry(check, check.Settings?.Retry, check.Definition.RetryAction);

    /// <summary>
    /// The task for the check's usual command. If the check runs an existing task, the result has that task's id, so
    /// that <c>pando run</c> and <c>pando check</c> share cache entries.
    /// </summary>
    public ProjectTask CreateTask(Check check)
    {
        var definition = Define(check);
        if (check.Task is not { } task)
            return CreateWithOwnId(check, definition);

        // Outputs that the check declares come from the new definition. Otherwise they stay exactly the task's.
        if (check.Settings?.Node["outputs"] is not null)
            return new ProjectTask(check.Project, definition) { Label = check.Label };

        return new ProjectTask(check.Project, definition) { Label = check.Label, Outputs = task.Outputs };
    }

    /// <summary>A fix or a retry does not prove that the whole check passes, so it is never cached.</summary>
    public ProjectTask CreateUncachedTask(Check check, TaskAction action) =>
        CreateWithOwnId(check, Define(check) with { Action = action, IsCacheable = false, Outputs = [] });

    /// <summary>
    /// Gives the task an id such as <c>app:linter (check)</c>, apart from any task with the check's name.
    /// </summary>
    private static ProjectTask CreateWithOwnId(Check check, TaskDefinition definition) =>
        new(check.Project, definition) { Id = CreateOwnId(check), Label = check.Label };

    private static TaskId CreateOwnId(Check check) => new(check.Label.Project, $"{check.Label.Task} (check)");

    /// <summary>The config may say false for none, true for the built-in one, or a command.</summary>
    private TaskAction? FindFixOrRetry(Check check, ConfigNode? configured, TaskAction? builtIn)
    {
        if (configured is ScalarNode { IsQuoted: false, Boolean: false })
            return null;

        var asksForBuiltIn = configured is ScalarNode { IsQuoted: false, Boolean: true } && builtIn is not null;
        if (configured is not null && !asksForBuiltIn)
            return workspace.Actions.CreateCommand(configured, check.Project);

        // An ecosystem's fix or retry is for its own command, and does not fit one that the config has put there.
        var hasCustomCommand = check.Task?.Definition.Action is { IsBuiltIn: false };
        return hasCustomCommand ? null : builtIn;
    }

    /// <summary>Lays the check's settings, dependencies and inputs over the task or the action that it runs.</summary>
    private TaskDefinition Define(Check check)
    {
        var definer = workspace.Tasks.Definer;
        var definition = check.Task?.Definition ?? DefineFromAction(check);
        if (check.Settings is not null)
        {
            // CheckEdges resolves dependsOn, because its entries may name checks.
            var settings = TaskSettings.Merge(definition.Settings, check.Settings)!.WithoutKey("dependsOn");
            definition = definer.ApplySettings(definition, settings, check.Project.Folder);
        }

        var isBuiltIn = definition.Action is { IsBuiltIn: true };
        var isCachedByDefault = check.Definition.IsCached && isBuiltIn;
        var inputs = definition.Inputs;
        // A built-in tool reads the project's sources, so inputs in the config add to those, and do not replace them.
        if (isBuiltIn && check.Task is null)
            inputs = [.. inputs.Prepend(TaskDefinition.DefaultInputsToken).Distinct()];

        var extraInputs = FindExtraInputs(check, isCachedByDefault);
        definition = definition with
        {
            // Null leaves the decision to the usual rules for tasks.
            IsCacheable = isCachedByDefault ? true : null,
            Inputs = inputs,
            DependsOn = [.. definition.DependsOn, .. edges.GetTaskDependencies(check)],
            ExtraInputs = [.. definition.ExtraInputs, .. check.Definition.ExtraInputs, .. extraInputs],
        };
        return definer.AddImpliedInputs(definition, check.Project);
    }

    private TaskDefinition DefineFromAction(Check check) =>
        new(check.Name, check.Definition.Action)
        {
            Cwd = check.Definition.SharedFolder,
            DependsOn = [.. check.Definition.DependsOn, .. GetBuildPrerequisites(check)],
        };

    /// <summary>
    /// What the config puts before the build, such as code generation, also precedes a tool that compiles.
    /// </summary>
    private IEnumerable<TaskDependency> GetBuildPrerequisites(Check check)
    {
        var compiles = check.Name == CheckNames.Compiler || check.Definition.NeedsCompiler;
        if (!compiles || check.Settings is { HasAction: true } || check.Project.IsWorkspace)
            return [];

        var dependencies = workspace.Tasks.Find(check.Project, "build")?.Definition.DependsOn ?? [];
        // Only an entry that the config wrote has a location.
        return dependencies.Where(dependency => dependency is { Location: not null, Target: not "^build" });
    }

    /// <summary>The files that a check reads beyond its project's inputs and those that its definition names.</summary>
    private FileGroup[] FindExtraInputs(Check check, bool isCachedByDefault)
    {
        // A check with a shared folder runs once for several projects, so it may read any of them. A task of the
        // workspace has all sources as inputs already.
        if (check.Definition.SharedFolder is not null)
            return check.Project.IsWorkspace ? [] : [AllSources];

        // A formatter reads each file by itself, so what the file imports cannot change its result.
        var followsImports = check.Project.Kind == ProjectKinds.Node && check.Name != CheckNames.Formatter;
        return isCachedByDefault && followsImports ? _undeclaredImports.Find(check.Project) : [];
    }
}
