using System.Text;
using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>
/// Makes sure that no task outlives a run that was cut short, on Unix. Each task runs in a Unix session of its own, so
/// a signal that kills pando does not reach it. Instead pando starts a small shell script, the watchdog, and sends it
/// the list of running tasks through a pipe. When pando dies the pipe closes, and the watchdog kills those tasks.
/// </summary>
internal static class Supervisor
{
    /// <summary>
    /// A part of <see cref="WatchdogScript"/>, where <c>$task</c> is an @ and a pipe's inode. For each process whose
    /// output is that pipe, it prints <c>-id id</c>, which tells <c>kill</c> to end the process and its group.
    /// </summary>
    private const string FindPipeWriters = """
        ls -l /proc/[0-9]*/fd/1 | sed -n "s|.*/proc/\([0-9]*\)/fd/1.*pipe:\[${task#@}\].*|-\1 \1|p"
        """;

    /// <summary>
    /// Reads lines until its input closes, and then kills the tasks on the last line. A line such as
    /// <c>412 415 @9001</c> names each task by its process id or, after an @, by the inode of its output pipe. The
    /// script discards its errors, since writing one with pando gone would end the shell.
    /// </summary>
    private const string WatchdogScript = $"""
        exec 2>/dev/null
        PATH=/usr/bin:/bin:$PATH
        while read -r line; do tasks=$line; done
        for task in $tasks; do
          case $task in
            @*) kill -s KILL -- $({FindPipeWriters}) ;;
            *) kill -s KILL -- "-$task" ;;
          esac
        done
        """;

    private static readonly Lock StateLock = new();
    private static readonly HashSet<long> StartingPipes = [];
    private static readonly HashSet<int> RunningIds = [];

    /// <summary>The finished tasks that left processes running in the background.</summary>
    private static readonly HashSet<int> LingeringIds = [];

    private static ChildProcess? _watchdog;

    /// <summary>
    /// Registers a task that is about to start. A task runs before its id is known, so until then the watchdog knows
    /// it by its output pipe, which Linux can look up.
    /// </summary>
    /// <remarks>
    /// The look-up finds nothing on macOS, and must not: a closed pipe's inode is soon reused there, so it could name
    /// another program's output. A task starts suspended instead. If pando dies at that moment, the task never runs.
    /// </remarks>
    /// <returns>The pipe's inode, for <see cref="OnStarted"/>.</returns>
    public static long OnStarting(int outputDescriptor)
    {
        _ = Libc.FStat(outputDescriptor, out var pipe);
        lock (StateLock)
        {
            _watchdog ??= ChildProcess.Start(new Command(["/bin/sh", "-c", WatchdogScript], "/"), StreamRouting.Input);
            StartingPipes.Add(pipe.Inode);
            UpdateWatchdog();
        }

        return pipe.Inode;
    }

    /// <summary>Replaces a task's pipe with its process id, which is null if the task could not start.</summary>
    public static void OnStarted(long pipeInode, int? id)
    {
        lock (StateLock)
        {
            StartingPipes.Remove(pipeInode);
            if (id is not null)
                RunningIds.Add(id.Value);
            UpdateWatchdog();
        }
    }

    /// <summary>Takes a finished task off the watchdog's list, and notes whether it left processes running.</summary>
    public static void OnEnded(int id)
    {
        lock (StateLock)
        {
            RunningIds.Remove(id);

            // This sends no signal, and only tests for a receiver. A negative id stands for the whole process group.
            var hasLeftProcesses = Libc.Kill(-id, Libc.NoSignal) == 0;
            if (hasLeftProcesses)
                LingeringIds.Add(id);
            UpdateWatchdog();
        }
    }

    /// <inheritdoc cref="ChildProcess.EndLingering"/>
    public static void EndLingering()
    {
        int[] sessions;
        lock (StateLock)
            sessions = [.. LingeringIds];

        if (sessions.Length > 0)
            ProcessTree.End(sessions);
    }

    private static void UpdateWatchdog()
    {
        var ids = string.Join(' ', RunningIds);
        var pipes = string.Concat(StartingPipes.Select(inode => $" @{inode}"));
        var line = Encoding.ASCII.GetBytes($"{ids}{pipes}\n");

        // The write fails if someone has killed the watchdog. The run goes on without its protection.
        Disk.Try(() => _watchdog?.Input.Write(line));
    }
}
