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
    /// <param name="writeContext">
    /// Writes the JSON properties <c>workspace</c> and <c>project</c> of the request that is sent to a custom executor,
    /// which is the program that a task's <c>executor</c> key names.
    /// </param>
    TaskAction? CreateAction(TaskSettings settings, Project project, Action<Utf8JsonWriter> writeContext);

    /// <summary>Creates an action that runs one command.</summary>
    /// <param name="command">A script for the shell, or a list of arguments.</param>
    /// <param name="project">The project that it runs for.</param>
    TaskAction CreateCommand(ConfigNode command, Project project);

    /// <summary>
    /// Finds the words that may be paths of input files, among the arguments that the user passed to a task after
    /// <c>--</c>.
    /// </summary>
    IEnumerable<string> FindOperands(IReadOnlyList<string> arguments);
}
