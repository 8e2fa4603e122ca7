using Pando.Ecosystems.Commands;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Actions;

/// <summary>What a task does. The scheduler and the cache know every ecosystem through this alone.</summary>
internal abstract class TaskAction
{
    /// <summary>Whether an ecosystem supplies it. It then keeps what the manifest reaches as inputs, whatever the config says.</summary>
    public virtual bool IsBuiltIn => false;

    /// <summary>Whether pando knows all that it reads and writes, so that it is cached with no config.</summary>
    public virtual bool IsCacheableByDefault => false;

    /// <summary>The programs that a command of the user's own starts.</summary>
    public virtual IEnumerable<string> Programs => [];

    /// <summary>The whole command, or the one that it equals.</summary>
    public abstract IReadOnlyList<string> GetArguments(TaskCall call);

    /// <summary>Notes the files that its command names, which no manifest reaches.</summary>
    public virtual void NamePaths(ScriptPaths paths, WorkspacePath folder)
    {
    }

    /// <summary>The words of its command that may be paths which it reads. See <see cref="CommandWords"/>.</summary>
    public virtual IEnumerable<string> GetOperands(TaskCall call) => [];

    /// <summary>Called for each task of a run before any starts.</summary>
    /// <exception cref="UsageException">It cannot be run as asked.</exception>
    public virtual ActionRequirements GetRequirements(TaskCall call) => ActionRequirements.None;

    /// <summary>Does what must come before the key can be known, even for a hit. Returns an exit code.</summary>
    public virtual int Prepare(TaskCall call, ActionContext output) => 0;

    /// <summary>Adds what the result depends on, other than files, declared variables and other tasks.</summary>
    public abstract void AddToKey(TaskCall call, KeyParts key);

    /// <summary>Returns the exit code.</summary>
    public virtual int Run(TaskCall call, ActionContext output) => output.Run(new(GetArguments(call), call.Folder, call.Variables));

    /// <summary>Does the work of several tasks of one <see cref="ActionRequirements.Batch"/>, this one first. Null if it cannot tell their results apart.</summary>
    public virtual IReadOnlyList<CapturedOutput>? RunTogether(IReadOnlyList<TaskAction> actions, TaskCall call, CancellationToken cancellation) => null;
}
