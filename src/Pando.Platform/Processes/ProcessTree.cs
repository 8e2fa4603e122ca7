using System.Diagnostics;
using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>Ends Unix processes that pando started, with all their descendants.</summary>
internal static class ProcessTree
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    /// <summary>Asks first, and kills what is still there after a short while. Each id is that of a session's first process.</summary>
    public static void End(IReadOnlyCollection<int> sessions)
    {
        var started = Stopwatch.GetTimestamp();
        var known = new HashSet<int>();
        for (var round = 0; round < 500; round++)
        {
            // A descendant may have left for a group or a session of its own, so parents are followed too.
            var running = Running();
            var children = running.ToLookup(process => process.Parent);
            var members = running.Where(process =>
                sessions.Contains(process.Session) || sessions.Contains(process.Id) || known.Contains(process.Id)
            );
            var alive = Graphs.Reachable(members, process => children[process.Id]);
            if (alive.Count == 0)
                return;

            var overdue = Stopwatch.GetElapsedTime(started) > Grace;
            foreach (var process in alive.Where(process => (known.Add(process.Id) && round == 0) || overdue))
                _ = Libc.Kill(process.Id, overdue ? Libc.SigKill : Libc.SigTerm);
            Thread.Sleep(20);
        }
    }

    private static List<Entry> Running()
    {
        if (!OperatingSystem.IsLinux())
        {
            return
            [
                .. new Command(["/bin/ps", "-axo", "pid=,state=,ppid=,pgid="], "/")
                    .Capture()
                    .Text.Split('\n')
                    .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                    .Where(fields => fields is [_, [not 'Z', ..], _, _])
                    .Select(fields => new Entry(int.Parse(fields[0]), int.Parse(fields[2]), int.Parse(fields[3]))),
            ];
        }

        var running = new List<Entry>();
        foreach (var (name, _) in Disk.List("/proc"))
        {
            var status = "";
            if (
                int.TryParse(name, out var id)
                && Disk.Try(() => status = File.ReadAllText($"/proc/{id}/stat"))
                && status[(status.LastIndexOf(')') + 1)..].Split(' ') is [_, not "Z", var parent, _, var session, ..]
            )
            {
                running.Add(new(id, int.Parse(parent), int.Parse(session)));
            }
        }

        return running;
    }

    private sealed record Entry(int Id, int Parent, int Session);
}
