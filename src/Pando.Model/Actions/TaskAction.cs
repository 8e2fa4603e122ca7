using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>
/// What a task does, such as running a script or building a .NET project. It is all that the scheduler and the cache
/// know of the task's ecosystem. For each run, the engine passes it a <see cref="TaskCall"/> and asks in turn for its
/// requirements, the parts of its cache key and, unless the cache has the result, its work.
/// </summary>
internal abstract class TaskAction
{
    /// <summary>
    /// Whether an ecosystem supplies the action, and not the config. If so, the files that the project's manifest
    /// refers to outside its folder are inputs, even if the config sets <c>inputs</c>.
    /// </summary>
    public virtual bool IsBuiltIn => false;

    /// <summary>Whether pando knows all that it reads and writes, so that it is cached with no config.</summary>
    public virtual bool IsCacheableByDefault => false;

    /// <summary>
    /// Whether it is the action of a built-in <c>bundle</c> task, which packages a project for release.
    /// </summary>
    public virtual bool MakesBundle => false;

    /// <summary>
    /// Whether <see cref="GetArguments"/> fully describes what it runs. That is false for a task's <c>executor</c>,
    /// whose code and options matter too.
    /// </summary>
    public virtual bool IsDefinedByArguments => true;

    /// <summary>For a command from the config, the programs that it starts.</summary>
    public virtual IEnumerable<string> Programs => [];

    /// <summary>The program and its arguments. For in-process work, the command that would do the same.</summary>
    public abstract IReadOnlyList<string> GetArguments(TaskCall call);

    /// <summary>Finds the paths outside the project's folder that its command names, such as a shared script.</summary>
    /// <param name="project">The project's folder.</param>
    /// <param name="folder">The folder that the command runs in.</param>
    public virtual CommandPaths FindCommandPaths(WorkspacePath project, WorkspacePath folder) => CommandPaths.None;

    /// <summary>
    /// Works out the files that it writes, for a task whose <c>outputs</c> hold <c>$inferred</c>. Null if this kind of
    /// action never infers any.
    /// </summary>
    public virtual InferredOutputs? InferOutputs() => null;

    /// <summary>The words of its command that may be paths which it reads.</summary>
    public virtual IEnumerable<string> GetOperands(TaskCall call) => [];

    /// <summary>Says what it needs from the run. It is called for every task before any task starts.</summary>
    /// <exception cref="UsageException">It cannot be run as asked.</exception>
    public virtual ActionRequirements GetRequirements(TaskCall call) => ActionRequirements.None;

    /// <summary>
    /// Does any work that must precede computing the cache key, such as restoring packages, and so is done even for a
    /// cache hit. Returns whether that work succeeded.
    /// </summary>
    public virtual bool Prepare(TaskCall call, ActionContext context) => true;

    /// <summary>
    /// Adds what its result depends on. The engine itself adds input files, declared environment variables and other
    /// tasks.
    /// </summary>
    public abstract void AddToKey(TaskCall call, KeyParts key);

    /// <summary>
    /// The build tool that it runs, if its key covers that tool's own files. It is asked only on a miss.
    /// </summary>
    public virtual IKnownTool? GetKnownTool() => null;

    /// <summary>Says what must be done. It is called just before the task runs, and only if it does.</summary>
    public virtual Work CreateWork(TaskCall call) => new CommandWork(CreateCommand(call));

    /// <summary>
    /// Does the work of several actions that have the same <see cref="ActionRequirements.BatchKey"/>.
    /// </summary>
    /// <param name="actions">The actions, of which this one is the first.</param>
    /// <param name="call">This action's call.</param>
    /// <param name="context">This action's context.</param>
    /// <returns>The result of each action. Null if the results cannot be told apart.</returns>
    public virtual IReadOnlyList<CapturedOutput>? RunBatch(
        IReadOnlyList<TaskAction> actions,
        TaskCall call,
        ActionContext context
    ) => null;

    /// <summary>Creates a command from its arguments, with the call's folder and environment variables.</summary>
    protected Command CreateCommand(TaskCall call) => new(GetArguments(call), call.Folder, call.Variables);
}
