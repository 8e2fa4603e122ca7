using Pando.Config;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// Adds the environment variables and <c>.env</c> files of web frameworks to a task whose command comes from the
/// config. The frameworks are those of its project, and those whose programs the command names.
/// </summary>
internal static class FrameworkInputs
{
    private static readonly string[] CommandKeys = ["command", "commands", "defaultCommand"];

    public static TaskDefinition AddTo(
        TaskDefinition task,
        WorkspacePath projectFolder,
        FrameworkUse projectUse,
        Checkout checkout
    )
    {
        List<WebFramework> frameworks = [.. projectUse.Frameworks];

        // Flatten puts "=" before each scalar.
        var commandTexts = CommandKeys.SelectMany(key => task.Settings?.Node[key]?.Flatten() ?? []);
        foreach (var text in commandTexts)
            WebFramework.AddFromCommand(text.TrimStart('='), frameworks);
        if (frameworks.Count == 0)
            return task;

        var folder = task.Cwd ?? projectFolder;
        var isSameAsProject = folder == projectFolder && frameworks.Count == projectUse.Frameworks.Count;
        var use = isSameAsProject ? projectUse : FrameworkUse.Find(checkout, folder, frameworks);
        return task with
        {
            ImpliedEnvInputs = use.Variables,
            ExtraInputs = [.. task.ExtraInputs.Union([use.EnvFiles])],
        };
    }
}
