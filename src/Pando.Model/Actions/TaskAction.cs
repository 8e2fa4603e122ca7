using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>What a task does. The scheduler and the cache know every ecosystem through this alone.</summary>
internal abstract class TaskAction
{
    /// <summary>Whether an ecosystem supplies it. It then keeps what the manifest reaches as inputs, whatever the config says.</summary>
    public virtual bool IsBuiltIn => false;

    /// <summary>Whether pando knows all that it reads and writes, so that it is cached with no config.</summary>
    public virtual bool IsCacheableByDefault => false;

    /// <summary>Whether it is an ecosystem's own <c>bundle</c> task.</summary>
    public virtual bool MakesBundle => false;

    /// <summary>Whether its arguments say all there is to know of what it runs. Those of a custom executor do not.</summary>
    public virtual bool IsDefinedByArguments => true;

    /// <summary>The programs that a command of the user's own starts.</summary>
    public virtual IEnumerable<string> Programs => [];

    /// <summary>The whole command, or the one that it equals.</summary>
    public abstract IReadOnlyList<string> GetArguments(TaskCall call);

    /// <summary>Finds the files that its command names, which no manifest reaches.</summary>
    /// <param name="project">The project's folder.</param>
    /// <param name="folder">The folder that the command runs in.</param>
    public virtual CommandPaths FindPaths(WorkspacePath project, WorkspacePath folder) => CommandPaths.None;

    /// <summary>What <c>$inferred</c> stands for among its task's outputs. Null where it means nothing.</summary>
    public virtual InferredOutputs? InferOutputs() => null;

    /// <summary>The words of its command that may be paths which it reads. </summary>
    public virtual IEnumerable<string> GetOperands(TaskCall call) => [];

    /// <summary>Called for each task of a run before any starts.</summary>
    /// <exception cref="UsageException">It cannot be run as asked.</exception>
    public virtual ActionRequirements GetRequirements(TaskCall call) => ActionRequirements.None;

    /// <summary>Does what must come before the key can be known, even for a hit. Returns whether it passed.</summary>
    public virtual bool Prepare(TaskCall call, ActionContext context) => true;

    /// <summary>Adds what the result depends on, other than files, declared variables and other tasks.</summary>
    public abstract void AddToKey(TaskCall call, KeyParts key);

    /// <summary>Says what must be done. It is called just before the task runs, and only if it does.</summary>
    public virtual Work CreateWork(TaskCall call) => new CommandWork(CreateCommand(call));

    /// <summary>Does the work of several tasks of one <see cref="ActionRequirements.Batch"/>, this one first. Null if it cannot tell their results apart.</summary>
    public virtual IReadOnlyList<CapturedOutput>? RunTogether(
        IReadOnlyList<TaskAction> actions,
        TaskCall call,
        ActionContext context
    ) => null;

    /// <summary>Its arguments, with the call's folder and environment variables.</summary>
    protected Command CreateCommand(TaskCall call) => new(GetArguments(call), call.Folder, call.Variables);
}
