using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// A task's <c>commands</c>: several commands that run in turn. What follows <c>--</c> on pando's command line goes to
/// the last of them.
/// </summary>
internal sealed class CommandListAction(IReadOnlyList<CommandStep> steps, Checkout checkout) : TaskAction
{
    public override IEnumerable<string> Programs => steps.SelectMany(step => step.Action.Programs);

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        if (steps.Count == 1)
            return steps[0].Action.GetArguments(call);

        // This only describes the task. CreateWork runs each step by itself.
        var commands = steps.Select((step, index) => step.Action.GetArguments(CreateStepCall(index, call)));
        return Shell.BuildArgv(string.Join(" && ", commands.Select(Shell.FormatCommand)));
    }

    public override CommandPaths FindCommandPaths(WorkspacePath project, WorkspacePath folder)
    {
        var paths = new ScriptPaths(checkout, project);
        foreach (var step in steps)
            step.Action.AddPaths(paths, checkout.Root.ResolveConfigPath(folder, step.Folder));

        return paths.ToCommandPaths();
    }

    public override IEnumerable<string> GetOperands(TaskCall call)
    {
        foreach (var (index, step) in steps.Index())
        {
            foreach (var operand in step.Action.GetOperands(CreateStepCall(index, call)))
                yield return CommandOperands.PrependFolder(step.Folder, operand);
        }
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(KeyPartKind.Definition, "list of commands", steps.SelectMany(step => step.Node.Flatten()));
        foreach (var (index, step) in steps.Index())
            step.Action.AddToKey(CreateStepCall(index, call), key);
    }

    public override Work CreateWork(TaskCall call) =>
        new InProcessWork(context =>
        {
            using var runner = new CommandListRunner(steps, index => CreateStepCall(index, call), context);
            return new ActionResult(runner.Run());
        });

    /// <summary>The task's call, with one step's folder and environment variables.</summary>
    private TaskCall CreateStepCall(int index, TaskCall call)
    {
        var step = steps[index];
        var folder = checkout.Root.ResolveConfigPath(checkout.Root.ToRelative(call.Folder), step.Folder);
        var isLast = index == steps.Count - 1;

        return call.WithVariables(step.Variables) with
        {
            Folder = checkout.Root.ToAbsolute(folder),
            Arguments = isLast ? call.Arguments : [],
        };
    }
}
