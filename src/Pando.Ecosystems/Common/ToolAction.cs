using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Common;

/// <summary>A built-in task that is one command of a toolchain.</summary>
/// <param name="toolchain">Its version enters the key.</param>
/// <param name="command">Asked for only when the task is planned, since it may have to look at files.</param>
internal sealed class ToolAction(Toolchain toolchain, Func<IReadOnlyList<string>> command) : TaskAction
{
    public override bool IsBuiltIn => true;

    public IReadOnlyList<ResourceClaim> Claims { get; init; } = [];

    /// <summary>Variables that it needs. They hold this checkout's paths, and so stay out of the key.</summary>
    public Func<TaskCall, IEnumerable<(string Name, string Value)>> Variables { get; init; } = _ => [];

    /// <summary>The variables that the project's own files read.</summary>
    public Func<IReadOnlyList<string>> Reads { get; init; } = () => [];

    /// <summary>Throws <see cref="UsageException"/> if the task must not run.</summary>
    public Action? Guard { get; init; }

    /// <summary>Gives all the commands to run, where others must come before its own.</summary>
    public Func<Command, IReadOnlyList<Command>> Steps { get; init; } = command => [command];

    /// <summary>Runs the command, where pando must do more than start programs. It returns the exit code.</summary>
    public Func<Command, ActionContext, int>? RunInProcess { get; init; }

    /// <summary>What must come before the key can be known.</summary>
    public Action<TaskCall, ActionContext>? Preparation { get; init; }

    /// <summary>The option that keeps the tool from writing its lockfile. It follows the verb.</summary>
    public string? Locked { get; init; }

    private IReadOnlyList<string> Words => field ??= command();

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        call.KeepsLockfiles && Locked is not null
            ? [Words[0], Words[1], Locked, .. Words.Skip(2), .. call.Arguments]
            : [.. Words, .. call.Arguments];

    public override bool Prepare(TaskCall call, ActionContext context)
    {
        Preparation?.Invoke(call, context);
        return true;
    }

    public override ActionRequirements GetRequirements(TaskCall call)
    {
        Guard?.Invoke();
        return new(Claims);
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(PartKind.Definition, "command", Words);
        toolchain.AddToKey(Completed(call), key);
        Toolchain.AddVariables(Reads(), call, key);
    }

    public override Work CreateWork(TaskCall call)
    {
        var command = CreateCommand(Completed(call));
        if (RunInProcess is { } run)
            return new InProcessWork(context => new(run(command, context)));
        return new CommandWork(Steps(command));
    }

    private TaskCall Completed(TaskCall call) => call.With([.. Variables(call)]);
}
