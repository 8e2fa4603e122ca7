using Pando.Config;
using Pando.Config.Syntax;
using Pando.Platform.Files;
using Pando.Tasks;
using Pando.Workspaces;

namespace Pando.Checks;

/// <summary>Turns a check into the task that does it.</summary>
internal sealed class CheckTasks(Workspace workspace, CheckEdges edges)
{
    private static readonly FileGroup Everything = new([], [new([Glob.Literal(WorkspacePath.Root)], [])]) { SourcesOnly = true, IsShared = true };

    public static ProjectTask Skipped(Check check) => Own(check, new(check.Name, null));

    public TaskAction? FixOf(Check check) => Instead(check, check.Settings?.Fix, check.Definition.Fix);

    public TaskAction? RetryOf(Check check) => Instead(check, check.Settings?.Retry, check.Definition.Retry);

    /// <summary>One that runs a task keeps that task's id, so that <c>run</c> and <c>check</c> use each other's entries.</summary>
    public ProjectTask Plain(Check check) => check.Task is not { } task ? Own(check, Define(check))
        : check.Settings?.Node["outputs"] is null ? new(check.Project, Define(check)) { Label = check.Label, Outputs = task.Outputs }
        : new(check.Project, Define(check)) { Label = check.Label };

    /// <summary>A fix or a retry says nothing sure of the whole check, and is never cached.</summary>
    public ProjectTask With(Check check, TaskAction action) => Own(check, Define(check) with { Action = action, Caches = false, Outputs = [] });

    private static ProjectTask Own(Check check, TaskDefinition definition) => new(check.Project, definition) { Id = new(check.Label.Project, $"{check.Name} (check)"), Label = check.Label };

    /// <summary>What an ecosystem offers is for its own command, and goes with it.</summary>
    private TaskAction? Instead(Check check, ConfigNode? written, TaskAction? builtIn) => written switch
    {
        Scalar { IsQuoted: false, Flag: false } => null,
        null or Scalar { IsQuoted: false, Flag: true } when builtIn is not null || written is null => check.Task?.Definition.Action is { IsBuiltIn: false } ? null : builtIn,
        _ => workspace.Tasks.Definer.Command(written!, check.Project),
    };

    private TaskDefinition Define(Check check)
    {
        var offered = check.Definition;
        var definition = check.Task?.Definition ?? new(check.Name, offered.Action) { Cwd = offered.SharedAt, DependsOn = [.. offered.DependsOn, .. BeforeBuild(check)] };
        if (check.Settings is { } settings)
            definition = workspace.Tasks.Definer.Adjust(definition, TaskSettings.Merge(definition.Settings, settings)!.Without("dependsOn"), check.Project.Folder);
        var isBuiltIn = definition.Action is { IsBuiltIn: true };
        return definition with
        {
            Caches = offered.IsCached && isBuiltIn ? true : null,
            Inputs = isBuiltIn && check.Task is null ? [.. definition.Inputs.Prepend(TaskDefinition.DefaultInputs).Distinct()] : definition.Inputs,
            DependsOn = [.. definition.DependsOn, .. edges.OnTasks(check)],
            AlsoReads = offered.SharedAt is not null && !check.Project.IsWorkspace ? [.. offered.AlsoReads, Everything] : offered.AlsoReads,
        };
    }

    /// <summary>What the config puts before the build, such as generating code, must come before any other tool that compiles.</summary>
    private IEnumerable<TaskDependency> BeforeBuild(Check check) =>
        check.Settings is not { HasAction: true } && !check.Project.IsWorkspace && (check.Name == CheckNames.Compiler || check.Definition.NeedsCompiler)
            ? workspace.Tasks.Find(check.Project, "build")?.Definition.DependsOn.Where(dependency => dependency is { Place: not null, Target: not "^build" }) ?? []
            : [];
}
