using System.Text;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Tasks;

/// <summary>What a task does. The scheduler and the cache know every ecosystem through this alone.</summary>
internal abstract class TaskAction
{
    /// <summary>Whether an ecosystem supplies it. It then keeps what the manifest reaches as inputs, whatever the config says.</summary>
    public virtual bool IsBuiltIn => false;

    /// <summary>Whether pando knows all that it reads and writes, so that it is cached with no config.</summary>
    public virtual bool IsUnderstood => false;

    /// <summary>The programs that a command of the user's own starts.</summary>
    public virtual IEnumerable<string> Programs => [];

    /// <summary>The whole command, or the one that it equals.</summary>
    public abstract IReadOnlyList<string> Argv(TaskCall call);

    /// <summary>Notes the files that its command names, which no manifest reaches.</summary>
    public virtual void NamePaths(ScriptPaths paths, WorkspacePath folder)
    {
    }

    /// <summary>Called for each task of a run before any starts.</summary>
    /// <exception cref="UsageException">It cannot be run as asked.</exception>
    public virtual TaskNeeds Plan(TaskCall call) => TaskNeeds.None;

    /// <summary>Does what must come before the key can be known, even for a hit. Returns an exit code.</summary>
    public virtual int Prepare(TaskCall call, TaskOutput output) => 0;

    /// <summary>Adds what the result depends on, other than files, declared variables and other tasks.</summary>
    public abstract void AddToKey(TaskCall call, KeyParts key);

    /// <summary>Returns the exit code.</summary>
    public virtual int Run(TaskCall call, TaskOutput output) => output.Run(new(Argv(call), call.Folder, call.Variables));

    /// <summary>Does the work of several tasks of one <see cref="TaskNeeds.Batch"/>, this one first. Null if it cannot tell their results apart.</summary>
    public virtual IReadOnlyList<Printed>? RunTogether(IReadOnlyList<TaskAction> actions, TaskCall call, CancellationToken cancellation) => null;
}

/// <summary>One use of an action.</summary>
/// <param name="Id">The task.</param>
/// <param name="Folder">The full path of the folder to run in.</param>
/// <param name="Arguments">What came after <c>--</c>.</param>
/// <param name="Variables">Variables to set beside the inherited ones.</param>
/// <param name="Force">Whether to redo work that seems done.</param>
internal sealed record TaskCall(TaskId Id, string Folder, IReadOnlyList<string> Arguments, IReadOnlyDictionary<string, string?> Variables, bool Force = false)
{
    public const string RootVariable = "PANDO_WORKSPACE_ROOT";

    /// <summary>The names among <see cref="Variables"/> that this task's definition sets.</summary>
    public IEnumerable<string> OwnVariables { get; init; } = [];

    /// <summary>Whether it must be a process of its own, to be ended alone or to read input.</summary>
    public bool NeedsOwnProcess { get; init; }

    /// <summary>Whether a tool must fail where it would otherwise bring a tracked lockfile up to date.</summary>
    public bool KeepsLockfiles { get; init; }

    /// <summary>Null outside <c>pando release</c>.</summary>
    public ReleaseTerms? Release { get; init; }

    public string? Variable(string name) => Variables.TryGetValue(name, out var value) ? value : Command.Inherited.GetValueOrDefault(name);
}

/// <summary>What an action asks of the run.</summary>
/// <param name="Claims">What it cannot share with other running tasks.</param>
/// <param name="Uncacheable">Why it must not be cached this time, whatever the config says.</param>
/// <param name="Outputs">The files that its tool writes without being told to.</param>
internal sealed record TaskNeeds(IReadOnlyList<Claim> Claims, string? Uncacheable = null, IToolOutputs? Outputs = null)
{
    public static readonly TaskNeeds None = new([]);

    /// <summary>Tasks that name the same can be done by one process, which saves a slow start for each.</summary>
    public string? Batch { get; init; }
}

/// <summary>Two tasks that claim one resource run together only if both name the same way of sharing it.</summary>
internal sealed record Claim(string Resource, string? SharedAs = null);

/// <summary>The outputs of a tool that keeps its own account of them, and skips work by comparing dates.</summary>
internal interface IToolOutputs
{
    /// <summary>Where it may write. Other people's files may lie there too.</summary>
    GlobSet Area { get; }

    /// <summary>Whether its outputs can be free of the checkout's path.</summary>
    bool MayBePortable { get; }

    /// <summary>The files that it says it has written, or null if it has left no account.</summary>
    IReadOnlyCollection<WorkspacePath>? Reported();

    /// <summary>Outputs without which it does its work again, even where it has left no account.</summary>
    IEnumerable<WorkspacePath> Essential();

    /// <summary>Whether the file only saves the tool time, so that an entry can do without it.</summary>
    bool IsBookkeeping(WorkspacePath output);

    /// <summary>Whether no dependent reads the file, so that a formatter or an IDE may rewrite it under them.</summary>
    bool IsPrivate(WorkspacePath output);

    /// <summary>Whether the tool can be trusted to notice that this input is newer than its outputs.</summary>
    bool Notices(WorkspacePath input);

    /// <summary>The files of installed packages that it may have copied: a name that is the same on every machine, and the full path here.</summary>
    IEnumerable<(string Name, string Path)> Packaged();

    /// <summary>The full path of such a file, if this machine has it.</summary>
    string? Locate(string packaged);
}

/// <summary>Where a running task writes, and how it learns that it should stop.</summary>
internal sealed record TaskOutput(Action<ReadOnlySpan<byte>> Write, CancellationToken Cancellation)
{
    /// <summary>What its programs get of pando's own input and terminal.</summary>
    public Wiring Wiring { get; init; }

    public void WriteLine(string line) => Write(Encoding.UTF8.GetBytes(line + "\n"));

    public int Run(Command command) => command.Run(Write, Cancellation, Wiring);

    /// <summary>Runs a command, and keeps what it prints.</summary>
    public Printed Capture(Command command, bool shows = false)
    {
        var printed = new MemoryStream();
        var exitCode = command.Run(bytes =>
        {
            printed.Write(bytes);
            if (shows)
                Write(bytes);
        }, Cancellation);
        return new(exitCode, Encoding.UTF8.GetString(printed.ToArray()));
    }

    /// <summary>Writes a result that was kept, and returns its exit code.</summary>
    public int Show(Printed result)
    {
        if (result.Text.TrimEnd() is [_, ..] text)
            WriteLine(text);
        return result.ExitCode;
    }
}

/// <summary>How some work ended, and what it printed.</summary>
internal sealed record Printed(int ExitCode, string Text)
{
    public string[] Lines => Escapes.Strip(Text).Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries);
}
