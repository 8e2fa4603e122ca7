using Pando.Config;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// Web frameworks such as Vite build environment variables and <c>.env</c> files into their output. This adds those to
/// the inputs of a task whose command comes from pando's config. The frameworks are those of the task's project, and
/// those whose programs the command names.
/// </summary>
internal static class FrameworkInputs
{
    /// <summary>The settings of a task that may hold a command line.</summary>
    private static readonly string[] CommandKeys = ["command", "commands", "defaultCommand"];

    public static TaskDefinition AddTo(
        TaskDefinition task,
        WorkspacePath projectFolder,
        FrameworkUse projectFrameworks,
        Checkout checkout
    )
    {
        List<WebFramework> frameworks = [.. projectFrameworks.Frameworks];

        // A setting may be a string, a list or a map. Flatten lists all that it holds, with "=" before each scalar.
        var commandTexts = CommandKeys.SelectMany(key => task.Settings?.Node[key]?.Flatten() ?? []);
        foreach (var text in commandTexts)
            WebFramework.AddFromCommand(text.TrimStart('='), frameworks);
        if (frameworks.Count == 0)
            return task;

        // The project's variables and files can be reused, unless the task runs elsewhere or adds a framework.
        var folder = task.Cwd ?? projectFolder;
        var isSameAsProject = folder == projectFolder && frameworks.Count == projectFrameworks.Frameworks.Count;
        var use = isSameAsProject ? projectFrameworks : FrameworkUse.Find(checkout, folder, frameworks);
        return task with
        {
            ImpliedEnvInputs = use.Variables,
            ExtraInputs = [.. task.ExtraInputs.Union([use.EnvFiles])],
        };
    }
}
