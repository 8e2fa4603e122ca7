using System.Text.Json;
using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Model.Actions;

/// <summary>Creates the actions that the config asks for, so that the engine need not know about shells.</summary>
internal interface IActionFactory
{
    /// <summary>Creates the action that replaces any built-in one. Null if the settings name nothing to run.</summary>
    /// <param name="settings">The task's merged settings.</param>
    /// <param name="project">The task's project.</param>
    /// <param name="writeContext">Writes the <c>workspace</c> and <c>project</c> that a custom executor gets.</param>
    TaskAction? CreateAction(TaskSettings settings, Project project, Action<Utf8JsonWriter> writeContext);

    /// <summary>Creates an action that runs one command.</summary>
    /// <param name="command">A script for the shell, or a list of arguments.</param>
    /// <param name="project">The project that it runs for.</param>
    TaskAction CreateCommand(ConfigNode command, Project project);

    /// <summary>Among the arguments after <c>--</c>, finds the words that may be paths which a task reads.</summary>
    IEnumerable<string> FindOperands(IReadOnlyList<string> arguments);
}
