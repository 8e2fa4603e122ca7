using Pando.Config;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// Gives a command from the config what a package's script has already: all that its framework builds in.
/// </summary>
internal static class FrameworkInputs
{
    private static readonly string[] CommandKeys = ["command", "commands", "defaultCommand"];

    public static TaskDefinition AddTo(
        TaskDefinition task,
        Project project,
        Func<FrameworkUse> findOwn,
        Checkout checkout
    )
    {
        if (task.Action is not { IsBuiltIn: false })
            return task;

        var ofProject = findOwn();
        List<WebFramework> frameworks = [.. ofProject.Frameworks];
        foreach (var text in CommandKeys.SelectMany(key => task.Settings?.Node[key]?.Flatten() ?? []))
            WebFramework.AddNamedIn(text.TrimStart('='), frameworks);
        if (frameworks.Count == 0)
            return task;

        var folder = task.Cwd ?? project.Folder;
        var isAsProject = folder == project.Folder && frameworks.Count == ofProject.Frameworks.Count;
        var use = isAsProject ? ofProject : FrameworkUse.Find(checkout, folder, frameworks);
        return task with { ImpliedEnvInputs = use.Variables, AlsoReads = [.. task.AlsoReads.Union([use.EnvFiles])] };
    }
}
