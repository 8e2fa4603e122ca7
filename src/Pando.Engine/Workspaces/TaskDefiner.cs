using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Applies the merged settings of a task or a check to its definition.</summary>
internal sealed class TaskDefiner(Workspace workspace)
{
    /// <summary>Many projects share one settings object, so its <c>dependsOn</c> is parsed only once.</summary>
    private readonly ConcurrentDictionary<TaskSettings, TaskDependency[]> _parsedDependencies = new();

    /// <summary>Creates what the settings say to run in place of any built-in action. Null if they do not.</summary>
    public TaskAction? CreateAction(TaskSettings settings, Project project) =>
        workspace.Actions.CreateAction(settings, project, json => ProjectJson.WriteContext(json, workspace, project));

    /// <summary>Adds the inputs that the tools in a configured command are known to read.</summary>
    public TaskDefinition AddImpliedInputs(TaskDefinition task, Project project)
    {
        foreach (var ecosystem in workspace.Ecosystems)
            task = ecosystem.AddImpliedInputs(task, project);
        return task;
    }

    /// <summary>Applies every setting other than the action.</summary>
    /// <param name="task">The definition to start from.</param>
    /// <param name="settings">What the config says about the task.</param>
    /// <param name="folder">The project's folder, at which a relative <c>cwd</c> starts.</param>
    public TaskDefinition ApplySettings(TaskDefinition task, TaskSettings settings, WorkspacePath folder)
    {
        var configured = task with
        {
            Settings = settings,
            UpToDateRules = settings.IsAutoCached ? null : workspace.Settings.Files.ReadUpToDateRules(settings),
            Description = settings.Description ?? task.Description,
            DependsOn = MergeDependencies(task, settings),
            Inputs = MergeInputs(task, settings),
            Outputs = settings.Outputs,
            HasInferredOutputs = false,
            WhyNotInferred = null,
            EnvInputs = settings.EnvInputs,
            Env = settings.Env,
            Cwd = settings.Cwd is { } cwd ? workspace.Checkout.Root.ResolveConfigPath(folder, cwd) : task.Cwd,
            RequiresFullId = task.RequiresFullId && !settings.IsWorkspaceWide,
        };

        var infersOutputs = settings.Outputs.Contains(TaskDefinition.InferredOutputsToken);
        return infersOutputs ? ResolveInferredOutputs(configured) : configured;
    }

    /// <summary>
    /// The configured inputs replace the default ones, with two exceptions: a task that is cached by default always
    /// reads its project, and a list of nothing but exclusions needs something to exclude from.
    /// </summary>
    private static IReadOnlyList<string> MergeInputs(TaskDefinition task, TaskSettings settings)
    {
        if (settings.Inputs is not { } patterns)
            return task.Inputs;

        var hasOnlyExclusions = patterns.Count > 0 && patterns.All(pattern => pattern.StartsWith('!'));
        if (task.Action is { IsCacheableByDefault: true } || hasOnlyExclusions)
            return [.. patterns.Prepend(TaskDefinition.DefaultInputsToken).Distinct()];

        return patterns;
    }

    /// <summary>The configured dependencies add to the built-in ones, and replace any that is only a default.</summary>
    private IReadOnlyList<TaskDependency> MergeDependencies(TaskDefinition task, TaskSettings settings)
    {
        if (settings.DependsOn is not { } entries)
            return task.DependsOn;

        var required = task.DependsOn.Where(dependency => !dependency.IsReplacedByConfig);
        var configured = _parsedDependencies.GetOrAdd(settings, _ => [.. entries.Select(TaskDependency.Read)]);
        return [.. required, .. configured];
    }

    /// <summary>
    /// Replaces <c>$inferred</c> among the outputs with the files that the action is known to write. If the action does
    /// not infer outputs at all, the token is dropped. If inference fails or cannot be trusted, the task gets no
    /// outputs, and the reason is recorded.
    /// </summary>
    private TaskDefinition ResolveInferredOutputs(TaskDefinition task)
    {
        var listed = task.Outputs.Where(pattern => pattern != TaskDefinition.InferredOutputsToken).ToList();
        var inferred = task.Action?.InferOutputs();
        if (inferred is null)
            return task with { Outputs = listed };

        var whyNotInferred = inferred.WhyNotInferred ?? FindWhyOutputsMayMove(task, inferred);
        if (whyNotInferred is not null)
            return task with { Outputs = [], WhyNotInferred = whyNotInferred };

        return task with
        {
            Outputs = [.. inferred.Patterns.Union(listed)],
            HasInferredOutputs = true,
        };
    }

    /// <summary>Says why the tool may write somewhere other than the inferred paths. Null if it will not.</summary>
    private string? FindWhyOutputsMayMove(TaskDefinition task, InferredOutputs inferred)
    {
        if (task.Settings!.Cwd is not null)
            return "the config sets its cwd";

        var variable = task.Env.Keys.Concat(workspace.Variables.Keys).FirstOrDefault(inferred.IsRedirectedBy);
        return variable is null ? null : $"{variable} is set, which may move them";
    }
}
