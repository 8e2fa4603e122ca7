using System.Collections.Concurrent;
using Pando.Config;
using Pando.Config.Syntax;
using Pando.Executors;
using Pando.Platform.Files;
using Pando.Tasks;

namespace Pando.Workspaces;

/// <summary>Turns a task's merged settings into its definition.</summary>
internal sealed class TaskDefiner(Workspace workspace, Toolbox tools)
{
    private readonly ConcurrentDictionary<string, Executor> _executors = new();
    private readonly ConcurrentDictionary<TaskSettings, TaskDependency[]> _dependencies = new();

    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>What the settings say to run, in place of any built-in action.</summary>
    public TaskAction? ActionOf(TaskSettings settings, Project project)
    {
        CommandAction Single(ConfigNode command) => Command(command, project);
        var node = settings.Node;
        return settings.Unsupported is { } why ? new UnsupportedAction(why)
            : node["command"] is { } command ? Single(command)
            : node["commands"] is { } commands ? new CommandsAction(commands.Items, Single, Root)
            : node["executor"] is { } executor ? new ExecutorAction(
                Shared(ConfigNode.Merge(executor, Map.Of(executor.Place, ("path", node["path"])))!, project), node["options"], json => ProjectJson.WriteContext(json, workspace, project))
            : null;
    }

    public CommandAction Command(ConfigNode command, Project project) => new(command is Scalar ? command.Text : null, command.Texts, tools, hasLockfileShare: project.Kind == "node");

    public TaskDefinition Adjust(TaskDefinition task, TaskSettings settings, WorkspacePath folder) => task with
    {
        Settings = settings,
        Description = settings.Description ?? task.Description,
        DependsOn = settings.DependsOn is { } targets
            ? [.. task.DependsOn.Where(dependency => !dependency.IsOnlyDefault), .. _dependencies.GetOrAdd(settings, _ => [.. targets.Select(TaskDependency.From)])]
            : task.DependsOn,
        Inputs = settings.Inputs is not { } inputs ? task.Inputs
            : task.Action is { IsUnderstood: true } || (inputs.Count > 0 && inputs.All(pattern => pattern.StartsWith('!'))) ? [.. inputs.Prepend(TaskDefinition.DefaultInputs).Distinct()]
            : inputs,
        Outputs = settings.Outputs,
        EnvInputs = settings.EnvInputs,
        Env = settings.Env,
        Cwd = settings.Cwd is { } cwd ? Root.ResolveFolder(folder, cwd) : task.Cwd,
        NeedsId = task.NeedsId && !settings.IsWorkspaceWide,
    };

    /// <summary>One executor serves all the tasks that name it, so that it is resolved once.</summary>
    private Executor Shared(ConfigNode definition, Project project)
    {
        var executor = new Executor(workspace.Checkout, definition, project.Folder);
        return _executors.GetOrAdd($"{executor.LocalPath} {definition.ToJson()}", executor);
    }
}
