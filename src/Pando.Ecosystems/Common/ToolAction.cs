using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Common;

/// <summary>A built-in task that runs one command of a toolchain.</summary>
/// <param name="toolchain">The toolchain, whose version enters the cache key.</param>
/// <param name="getCommand">Gives the command. It may read files, so it is called only once a task is planned.</param>
internal sealed class ToolAction(Toolchain toolchain, Func<IReadOnlyList<string>> getCommand) : TaskAction
{
    public override bool IsBuiltIn => true;

    /// <summary>The resources, such as a build folder, that it holds while it runs, so that other tasks wait.</summary>
    public IReadOnlyList<ResourceClaim> Claims { get; init; } = [];

    /// <summary>
    /// Gives the environment variables to set. They may hold this checkout's paths, so they stay out of the cache key
    /// unless the toolchain or <see cref="GetKeyedVariables"/> names them.
    /// </summary>
    public Func<TaskCall, IEnumerable<EnvironmentVariable>> GetVariables { get; init; } = _ => [];

    /// <summary>Names the environment variables that the project's own files read. They enter the key.</summary>
    public Func<IReadOnlyList<string>> GetKeyedVariables { get; init; } = () => [];

    /// <summary>Throws <see cref="UsageException"/> if the task must not run.</summary>
    public Action? Validate { get; init; }

    /// <summary>
    /// Takes the task's command, and gives all the commands to run in order, such as an install and then the command
    /// itself. It is not used if <see cref="RunInProcess"/> is set.
    /// </summary>
    public Func<Command, IReadOnlyList<Command>> GetSteps { get; init; } = command => [command];

    /// <summary>
    /// If set, it is called to run the task's command, and returns the exit code. It is for a task that must do more
    /// than start programs, such as read their output.
    /// </summary>
    public Func<Command, ActionContext, int>? RunInProcess { get; init; }

    /// <summary>Runs before the cache key is computed, for example to write a missing lockfile.</summary>
    public Action<TaskCall, ActionContext>? Preparation { get; init; }

    /// <summary>
    /// The option that keeps the tool from writing its lockfile, such as <c>--locked</c>. In a run that must not change
    /// lockfiles, it goes after the first two words: <c>cargo build --locked</c>.
    /// </summary>
    public string? LockedOption { get; init; }

    /// <summary>
    /// The option that turns off a cache of the tool's own which would hide what the task reads. In an observed run, it
    /// goes after the first two words.
    /// </summary>
    public string? ObservedOption { get; init; }

    private IReadOnlyList<string> Words => field ??= getCommand();

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        List<string> words = [.. Words];
        if (call.KeepsLockfiles && LockedOption is not null)
            words.Insert(2, LockedOption);
        if (call.IsObserved && ObservedOption is not null)
            words.Insert(2, ObservedOption);
        return [.. words, .. call.Arguments];
    }

    public override bool Prepare(TaskCall call, ActionContext context)
    {
        Preparation?.Invoke(call, context);
        return true;
    }

    public override ActionRequirements GetRequirements(TaskCall call)
    {
        Validate?.Invoke();
        return new ActionRequirements(Claims);
    }

    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(KeyPartKind.Definition, "command", Words);
        toolchain.AddToKey(WithVariables(call), key);
        Toolchain.AddVariables(GetKeyedVariables(), call, key);
    }

    public override Work CreateWork(TaskCall call)
    {
        var command = CreateCommand(WithVariables(call));
        if (RunInProcess is { } run)
            return new InProcessWork(context => new ActionResult(run(command, context)));

        return new CommandWork(GetSteps(command));
    }

    private TaskCall WithVariables(TaskCall call) => call.WithVariables(GetVariables(call));
}
