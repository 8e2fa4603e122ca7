using System.Collections.Concurrent;
using Pando.Cli;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.CustomExecutors;
using Pando.Ecosystems.Node;
using Pando.Ecosystems.Node.Outputs;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Turns a task's merged settings into its definition.</summary>
internal sealed class TaskDefiner(Workspace workspace, ProgramResolver tools)
{
    private readonly ConcurrentDictionary<string, CustomExecutor> _executors = new();
    private readonly ConcurrentDictionary<TaskSettings, TaskDependency[]> _dependencies = new();
    private readonly TypeScriptOutputs _typeScript = new(workspace.Checkout);

    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>What the settings say to run, in place of any built-in action.</summary>
    public TaskAction? ActionOf(TaskSettings settings, Project project)
    {
        CommandAction Single(ConfigNode command) => Command(command, project);
        var node = settings.Node;
        return settings.Unsupported is { } why ? new UnsupportedAction(why)
            : node["command"] is { } command ? Single(command)
            : node["commands"] is { } commands ? new CommandListAction(commands.Items, Single, Root)
            : node["executor"] is { } executor ? new CustomExecutorAction(
                Shared(ConfigNode.Merge(executor, MapNode.Of(executor.Place, ("path", node["path"])))!, project), node["options"], json => ProjectJson.WriteContext(json, workspace, project))
            : null;
    }

    public CommandAction Command(ConfigNode command, Project project) => new(command is ScalarNode ? command.Text : null, command.Texts, tools, hasLockfileShare: project.Kind == "node");

    public TaskDefinition Adjust(TaskDefinition task, TaskSettings settings, WorkspacePath folder)
    {
        var adjusted = Apply(task, settings, folder);
        return settings.Outputs.Contains(TaskDefinition.InferredOutputs) ? ResolveOutputs(adjusted) : adjusted;
    }

    private TaskDefinition Apply(TaskDefinition task, TaskSettings settings, WorkspacePath folder) => task with
    {
        Settings = settings,
        Description = settings.Description ?? task.Description,
        DependsOn = settings.DependsOn is { } targets
            ? [.. task.DependsOn.Where(dependency => !dependency.IsOnlyDefault), .. _dependencies.GetOrAdd(settings, _ => [.. targets.Select(TaskDependency.From)])]
            : task.DependsOn,
        Inputs = settings.Inputs is not { } inputs ? task.Inputs
            : task.Action is { IsCacheableByDefault: true } || (inputs.Count > 0 && inputs.All(pattern => pattern.StartsWith('!'))) ? [.. inputs.Prepend(TaskDefinition.DefaultInputs).Distinct()]
            : inputs,
        Outputs = settings.Outputs,
        HasInferredOutputs = false,
        WhyNotInferred = null,
        EnvInputs = settings.EnvInputs,
        Env = settings.Env,
        Cwd = settings.Cwd is { } cwd ? Root.ResolveFolder(folder, cwd) : task.Cwd,
        NeedsId = task.NeedsId && !settings.IsWorkspaceWide,
    };

    /// <summary>Replaces <c>$inferred</c>. To a task of another kind than Node it means nothing.</summary>
    private TaskDefinition ResolveOutputs(TaskDefinition task)
    {
        var listed = task.Outputs.Where(pattern => pattern != TaskDefinition.InferredOutputs).ToList();
        var inferred = task.Action switch
        {
            ScriptAction script => script.InferOutputs(_typeScript),
            CommandAction { IsOfNodeProject: true } => new([], "the config replaces its script with a command"),
            _ => null,
        };

        if (inferred is null)
            return task with { Outputs = listed };
        var whyNot = inferred.WhyNot ?? WhyMoved(task);
        if (whyNot is not null)
            return task with { Outputs = [], WhyNotInferred = whyNot };
        return task with { Outputs = [.. inferred.Patterns.Union(listed)], HasInferredOutputs = true };
    }

    private string? WhyMoved(TaskDefinition task)
    {
        if (task.Settings!.Cwd is not null)
            return "the config sets its cwd";
        var variable = task.Env.Keys.Concat(workspace.Variables.Keys).FirstOrDefault(Bundler.IsFolderVariable);
        return variable is null ? null : $"{variable} is set, which may move them";
    }

    /// <summary>One executor serves all the tasks that name it, so that it is resolved once.</summary>
    private CustomExecutor Shared(ConfigNode definition, Project project)
    {
        var executor = new CustomExecutor(workspace.Checkout, definition, project.Folder);
        return _executors.GetOrAdd($"{executor.LocalPath} {definition.ToJson()}", executor);
    }
}
