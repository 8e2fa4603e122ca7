using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Ecosystems.CustomExecutors;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Ecosystems.Commands;

/// <summary>Creates the action for a task's <c>command</c>, <c>commands</c> or <c>executor</c>.</summary>
internal sealed class ActionFactory(ProgramResolver programs) : IActionFactory
{
    private readonly ConcurrentDictionary<string, CustomExecutor> _executors = new();

    public TaskAction? CreateAction(TaskSettings settings, Project project, Action<Utf8JsonWriter> writeContext)
    {
        var node = settings.Node;
        if (settings.Unsupported is { } reason)
            return new UnsupportedAction(reason);
        if (node["command"] is { } command)
            return CreateCommandAction(command, project);
        if (node["commands"] is { } commands)
            return new CommandListAction([.. commands.Items.Select(CreateStep)], programs.Checkout);
        if (node["executor"] is not { } executor)
            return null;

        // The task's "path" says where in a git repository the executor is, so it is a part of the definition.
        var definition = ConfigNode.Merge(executor, MapNode.Create(executor.Location, ("path", node["path"])))!;
        return new CustomExecutorAction(GetExecutor(definition, project), node["options"], writeContext);

        CommandStep CreateStep(ConfigNode step) => new(step, CreateCommandAction(GetStepCommand(step), project));
    }

    public TaskAction CreateCommand(ConfigNode command, Project project) => CreateCommandAction(command, project);

    /// <summary>
    /// Finds the arguments that may be paths. <c>FindInCommand</c> takes the first word for the program, so an empty
    /// word goes in front.
    /// </summary>
    public IEnumerable<string> FindOperands(IReadOnlyList<string> arguments) =>
        CommandOperands.FindInCommand(["", .. arguments]);

    /// <summary>An item of <c>commands</c> is a script, or a map with a program and its arguments.</summary>
    private static ConfigNode GetStepCommand(ConfigNode step)
    {
        if (step is ScalarNode)
            return step;

        var arguments = step["arguments"]?.Texts ?? [];
        return ListNode.FromTexts(step.Location, [step["program"]!.Text!, .. arguments]);
    }

    private CommandAction CreateCommandAction(ConfigNode command, Project project)
    {
        var script = command is ScalarNode ? command.Text : null;
        return new CommandAction(script, command.Texts, programs, isNodeProject: project.Kind == ProjectKinds.Node);
    }

    /// <summary>All the tasks that name an executor share one object, so that it is fetched and built once.</summary>
    private CustomExecutor GetExecutor(ConfigNode definition, Project project)
    {
        var executor = new CustomExecutor(programs.Checkout, definition, project.Folder);
        return _executors.GetOrAdd($"{executor.FindLocalPath()} {definition.ToJson()}", executor);
    }
}
