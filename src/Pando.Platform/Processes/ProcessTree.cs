using System.Diagnostics;
using Pando.Platform.Files;

namespace Pando.Platform.Processes;

/// <summary>Ends Unix processes that pando started, with all their descendants.</summary>
internal static class ProcessTree
{
    /// <summary>Ends the wait for a process that not even SIGKILL removes, after ten seconds or more.</summary>
    private const int MaxRounds = 500;

    private const int PauseMilliseconds = 20;

    /// <summary>Sends SIGTERM, and then SIGKILL to whatever is still running after a grace period.</summary>
    /// <param name="sessions">
    /// The ids of the processes that pando started. Each is also the id of the Unix session that it leads, if any.
    /// </param>
    public static void End(IReadOnlyCollection<int> sessions)
    {
        var startedAt = Stopwatch.GetTimestamp();

        // Each process that is found is remembered. Once its parent exits, it can no longer be found as a descendant.
        var knownIds = new HashSet<int>();
        for (var round = 0; round < MaxRounds; round++)
        {
            var survivors = FindMembers(sessions, knownIds);
            if (survivors.Count == 0)
                return;

            var isOverdue = Stopwatch.GetElapsedTime(startedAt) > ChildProcess.GracePeriod;
            foreach (var process in survivors)
            {
                knownIds.Add(process.Id);
                if (isOverdue)
                    _ = Libc.Kill(process.Id, Libc.SigKill);
                else if (round == 0)
                    _ = Libc.Kill(process.Id, Libc.SigTerm);
            }

            Thread.Sleep(PauseMilliseconds);
        }
    }

    /// <summary>
    /// Finds the running processes of the sessions, those found earlier, and the descendants of both. A descendant may
    /// have moved to a group or session of its own.
    /// </summary>
    private static List<RunningProcess> FindMembers(IReadOnlyCollection<int> sessions, HashSet<int> knownIds)
    {
        bool IsMember(RunningProcess process) =>
            sessions.Contains(process.Session) || sessions.Contains(process.Id) || knownIds.Contains(process.Id);

        var processes = OperatingSystem.IsLinux() ? ListFromProc() : ListFromKernel();
        var childrenByParent = processes.ToLookup(process => process.Parent);
        return Graphs.FindReachable(processes.Where(IsMember), process => childrenByParent[process.Id]);
    }

    /// <summary>Lists the processes on macOS, except zombies.</summary>
    private static unsafe List<RunningProcess> ListFromKernel()
    {
        // The room is doubled, since processes may start between the two calls.
        var ids = new int[2 * Libc.ListProcessIds(ids: null, bytes: 0)];
        int count;
        fixed (int* start = ids)
            count = Libc.ListProcessIds(start, ids.Length * sizeof(int));

        var processes = new List<RunningProcess>();
        foreach (var id in ids.AsSpan(0, count))
        {
            // The kernel itself has the id 0, which other calls take to mean the caller.
            if (id != 0 && ReadFromKernel(id) is { } process)
                processes.Add(process);
        }

        return processes;
    }

    /// <summary>Returns null if the process has exited.</summary>
    private static unsafe RunningProcess? ReadFromKernel(int id)
    {
        const ulong WithoutZombies = 0;

        var summary = default(Libc.ProcessSummary);
        var size = sizeof(Libc.ProcessSummary);
        var writtenBytes = Libc.GetProcessInfo(id, Libc.ProcessSummary.Flavor, WithoutZombies, &summary, size);
        return writtenBytes == size ? new RunningProcess(id, summary.Parent, Libc.GetSession(id)) : null;
    }

    /// <summary>Lists the processes on Linux, except zombies.</summary>
    private static List<RunningProcess> ListFromProc()
    {
        var processes = new List<RunningProcess>();
        foreach (var (name, _) in Disk.List("/proc"))
        {
            if (int.TryParse(name, out var id) && ReadFromProc(id) is { } process)
                processes.Add(process);
        }

        return processes;
    }

    /// <summary>Returns null if the process has exited.</summary>
    private static RunningProcess? ReadFromProc(int id)
    {
        var status = "";
        if (!Disk.Try(() => status = File.ReadAllText($"/proc/{id}/stat")))
            return null;

        // The text is "id (name) state parent group session ...", and the name may hold spaces and parentheses.
        var fieldsAfterName = status[(status.LastIndexOf(')') + 1)..].Split(' ');

        // The first field is empty, since a space follows the name.
        if (fieldsAfterName is [_, var state, var parent, _, var session, ..] && state != "Z")
            return new RunningProcess(id, int.Parse(parent), int.Parse(session));
        return null;
    }

    private sealed record RunningProcess(int Id, int Parent, int Session);
}
