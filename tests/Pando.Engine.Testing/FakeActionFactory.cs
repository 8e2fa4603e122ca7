using System.Text.Json;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Engine.Testing;

/// <summary>Makes a <see cref="FakeAction"/> of each <c>command</c> in the config. It knows no shell.</summary>
internal sealed class FakeActionFactory : IActionFactory
{
    public TaskAction? CreateAction(TaskSettings settings, Project project, Action<Utf8JsonWriter> writeContext) =>
        settings.Node["command"] is { } command ? CreateCommand(command, project) : null;

    public TaskAction CreateCommand(ConfigNode command, Project project) =>
        new FakeAction(command.Text?.Split(' ') ?? command.Texts);

    public IEnumerable<string> FindOperands(IReadOnlyList<string> arguments) => arguments;
}
