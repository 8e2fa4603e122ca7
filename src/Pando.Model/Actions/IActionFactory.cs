using System.Text.Json;
using Pando.Model.Configuration;
using Pando.Model.Projects;

namespace Pando.Model.Actions;

/// <summary>Makes the actions that the config asks for. It knows shells and programs, which the engine does not.</summary>
internal interface IActionFactory
{
    /// <summary>What the settings say to run, in place of any built-in action. Null if they say nothing of it.</summary>
    /// <param name="settings">The task's merged settings.</param>
    /// <param name="project">Its project.</param>
    /// <param name="writeContext">Writes the <c>workspace</c> and <c>project</c> that a custom executor is sent.</param>
    TaskAction? CreateAction(TaskSettings settings, Project project, Action<Utf8JsonWriter> writeContext);

    /// <param name="command">A script for the shell, or a list of arguments.</param>
    /// <param name="project">The project that it runs for.</param>
    TaskAction CreateCommand(ConfigNode command, Project project);

    /// <summary>The words among the arguments after <c>--</c> that may be paths which a task reads.</summary>
    IEnumerable<string> FindOperands(IReadOnlyList<string> arguments);
}
