using System.Text;
using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>
/// Sees to it that no task outlives a run that was cut short. Tasks have sessions of their own, so a signal that kills pando
/// does not reach them; a small shell that reads a pipe from pando kills them when that pipe closes.
/// </summary>
internal static class Supervisor
{
    private const string Watch = """while read -r line; do groups=$line; done; for group in $groups; do kill -s KILL -- "-$group"; done""";
    private static readonly Lock Turn = new();
    private static readonly HashSet<int> Running = [];
    private static readonly HashSet<int> Lingering = [];
    private static ChildProcess? _watcher;

    public static void Started(int id)
    {
        lock (Turn)
        {
            Running.Add(id);
            _watcher ??= ChildProcess.Start(new(["/bin/sh", "-c", Watch], "/"), Wiring.Input);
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

    private static void Tell() => Disk.Try(() => _watcher?.Input.Write(Encoding.ASCII.GetBytes(string.Join(' ', Running) + "\n")));
}
