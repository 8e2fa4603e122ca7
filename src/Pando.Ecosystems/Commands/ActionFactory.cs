using System.Collections.Concurrent;
using System.Text.Json;
using Pando.Ecosystems.CustomExecutors;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Ecosystems.Commands;

/// <summary>Makes the action for a task's <c>command</c>, <c>commands</c> or <c>executor</c>.</summary>
internal sealed class ActionFactory(ProgramResolver programs) : IActionFactory
{
    private readonly ConcurrentDictionary<string, CustomExecutor> _executors = new();

    public TaskAction? CreateAction(TaskSettings settings, Project project, Action<Utf8JsonWriter> writeContext)
    {
        var node = settings.Node;
        if (settings.Unsupported is { } why)
            return new UnsupportedAction(why);
        if (node["command"] is { } command)
            return CreateCommand(command, project);
        if (node["commands"] is { } commands)
            return new CommandListAction(commands.Items, step => CreateCommand(step, project), programs.Checkout);
        if (node["executor"] is not { } executor)
            return null;

        var definition = ConfigNode.Merge(executor, MapNode.Of(executor.Place, ("path", node["path"])))!;
        return new CustomExecutorAction(GetExecutor(definition, project), node["options"], writeContext);
    }

    TaskAction IActionFactory.CreateCommand(ConfigNode command, Project project) => CreateCommand(command, project);

    public IEnumerable<string> FindOperands(IReadOnlyList<string> arguments) =>
        CommandWords.InCommand(["", .. arguments]);

    private CommandAction CreateCommand(ConfigNode command, Project project)
    {
        var script = command is ScalarNode ? command.Text : null;
        return new(script, command.Texts, programs, hasLockfileShare: project.Kind == ProjectKinds.Node);
    }

    /// <summary>One executor serves all the tasks that name it, so that it is resolved once.</summary>
    private CustomExecutor GetExecutor(ConfigNode definition, Project project)
    {
        var executor = new CustomExecutor(programs.Checkout, definition, project.Folder);
        return _executors.GetOrAdd($"{executor.LocalPath} {definition.ToJson()}", executor);
    }
}
