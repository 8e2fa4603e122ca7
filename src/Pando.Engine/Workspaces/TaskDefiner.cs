using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Turns a task's merged settings into its definition.</summary>
internal sealed class TaskDefiner(Workspace workspace)
{
    private readonly ConcurrentDictionary<TaskSettings, TaskDependency[]> _dependencies = new();

    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>What the settings say to run, in place of any built-in action.</summary>
    public TaskAction? ActionOf(TaskSettings settings, Project project) =>
        workspace.Actions.CreateAction(settings, project, json => ProjectJson.WriteContext(json, workspace, project));

    /// <summary>Adds what the tools in a command from the config are known to read.</summary>
    public TaskDefinition AddImpliedInputs(TaskDefinition task, Project project)
    {
        foreach (var ecosystem in workspace.Ecosystems)
            task = ecosystem.AddImpliedInputs(task, project);
        return task;
    }

    public TaskDefinition Adjust(TaskDefinition task, TaskSettings settings, WorkspacePath folder)
    {
        var adjusted = Apply(task, settings, folder);
        return settings.Outputs.Contains(TaskDefinition.InferredOutputs) ? ResolveOutputs(adjusted) : adjusted;
    }

    private TaskDefinition Apply(TaskDefinition task, TaskSettings settings, WorkspacePath folder) =>
        task with
        {
            Settings = settings,
            UpToDateRules = workspace.Settings.Files.ReadUpToDateRules(settings),
            Description = settings.Description ?? task.Description,
            DependsOn = settings.DependsOn is { } targets
                ?
                [
                    .. task.DependsOn.Where(dependency => !dependency.IsOnlyDefault),
                    .. _dependencies.GetOrAdd(settings, _ => [.. targets.Select(TaskDependency.From)]),
                ]
                : task.DependsOn,
            Inputs =
                settings.Inputs is not { } inputs ? task.Inputs
                : task.Action is { IsCacheableByDefault: true }
                || (inputs.Count > 0 && inputs.All(pattern => pattern.StartsWith('!')))
                    ? [.. inputs.Prepend(TaskDefinition.DefaultInputs).Distinct()]
                : inputs,
            Outputs = settings.Outputs,
            HasInferredOutputs = false,
            WhyNotInferred = null,
            EnvInputs = settings.EnvInputs,
            Env = settings.Env,
            Cwd = settings.Cwd is { } cwd ? Root.ResolveFolder(folder, cwd) : task.Cwd,
            NeedsId = task.NeedsId && !settings.IsWorkspaceWide,
        };

    /// <summary>Replaces <c>$inferred</c>.  It means nothing to an action that infers no outputs.</summary>
    private TaskDefinition ResolveOutputs(TaskDefinition task)
    {
        var listed = task.Outputs.Where(pattern => pattern != TaskDefinition.InferredOutputs).ToList();
        var inferred = task.Action?.InferOutputs();

        if (inferred is null)
            return task with { Outputs = listed };
        var whyNot = inferred.WhyNot ?? WhyMoved(task, inferred);
        if (whyNot is not null)
            return task with { Outputs = [], WhyNotInferred = whyNot };
        return task with { Outputs = [.. inferred.Patterns.Union(listed)], HasInferredOutputs = true };
    }

    private string? WhyMoved(TaskDefinition task, InferredOutputs inferred)
    {
        if (task.Settings!.Cwd is not null)
            return "the config sets its cwd";
        var variable = task.Env.Keys.Concat(workspace.Variables.Keys).FirstOrDefault(inferred.IsMovedBy);
        return variable is null ? null : $"{variable} is set, which may move them";
    }
}
