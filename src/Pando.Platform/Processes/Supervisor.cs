using System.Text;
using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>
/// Sees to it that no task outlives a run that was cut short. Tasks have sessions of their own, so a signal that kills pando
/// does not reach them; a small shell that reads a pipe from pando kills them when that pipe closes.
/// </summary>
internal static class Supervisor
{
    /// <summary>
    /// The last line names each task by its id, or, after an @, by the pipe that it writes to.
    /// Errors are dropped first: with pando gone, writing one would end the shell.
    /// </summary>
    private const string Watch = """
        exec 2>/dev/null
        PATH=/usr/bin:/bin:$PATH
        while read -r line; do tasks=$line; done
        for task in $tasks; do
          case $task in
            @*) kill -s KILL -- $(ls -l /proc/[0-9]*/fd/1 | sed -n "s|.*/proc/\([0-9]*\)/fd/1.*pipe:\[${task#@}\].*|-\1 \1|p") ;;
            *) kill -s KILL -- "-$task" ;;
          esac
        done
        """;

    private static readonly Lock Turn = new();
    private static readonly HashSet<long> Starting = [];
    private static readonly HashSet<int> Running = [];
    private static readonly HashSet<int> Lingering = [];
    private static ChildProcess? _watcher;

    /// <summary>
    /// A task is running before its id is known, so until then the shell knows it by its output pipe, which Linux can look up.
    /// </summary>
    /// <returns>The pipe's number, for <see cref="Started"/>.</returns>
    public static long Expect(int outputDescriptor)
    {
        _ = Libc.FStat(outputDescriptor, out var pipe);
        lock (Turn)
        {
            _watcher ??= ChildProcess.Start(new(["/bin/sh", "-c", Watch], "/"), StreamRouting.Input);
            Starting.Add(pipe.Inode);
            Tell();
        }

        return pipe.Inode;
    }

    /// <summary>The id is null if the task could not start.</summary>
    public static void Started(long pipe, int? id)
    {
        lock (Turn)
        {
            Starting.Remove(pipe);
            if (id is not null)
                Running.Add(id.Value);
            Tell();
        }
    }

    public static void Ended(int id)
    {
        lock (Turn)
        {
            Running.Remove(id);
            if (Libc.Kill(-id, 0) == 0)
                Lingering.Add(id);
            Tell();
        }
    }

    /// <summary>Ends what finished tasks left running in the background. After a run that ends by itself, those are left alone.</summary>
    public static void EndLingering()
    {
        int[] sessions;
        lock (Turn)
            sessions = [.. Lingering];
        if (sessions.Length > 0)
            ProcessTree.End(sessions);
    }

    private static void Tell() =>
        Disk.Try(() =>
            _watcher?.Input.Write(
                Encoding.ASCII.GetBytes(
                    $"{string.Join(' ', Running)}{string.Concat(Starting.Select(pipe => $" @{pipe}"))}\n"
                )
            )
        );
}
