using System.Collections.Concurrent;

namespace Pando.Platform.Observing;

/// <summary>
/// Starts processes under a filter, and records what they do in the attached observations. Most observers serve one
/// task. That of a build tool which works for several tasks at once has an observation for each.
/// </summary>
/// <param name="roles">Tells the tool's processes from the others. Null if there is no such tool.</param>
internal sealed class Observer(IProcessRoles? roles)
{
    private readonly Lock _lock = new();
    private readonly ConcurrentDictionary<int, FilteredStart> _startsById = new();
    private volatile Attachment[] _attachments = [];

    public IProcessRoles? Roles => roles;

    /// <summary>
    /// Is told why the filter gets in the way of the work, as it does of <c>sudo</c>, and the folder that a tool
    /// started that work from, if it is known. It returns whether it is stopping the processes.
    /// </summary>
    public required Func<string, string?, bool> OnInterference { get; init; }

    public bool IsRecording => _attachments.Length > 0;

    /// <summary>Starts to record in an observation.</summary>
    /// <param name="observation">The observation.</param>
    /// <param name="folder">
    /// The real path of the folder that the tool changes to while it works for this task, as MSBuild does for each
    /// project. With null, everything is recorded.
    /// </param>
    public void Attach(Observation observation, string? folder)
    {
        lock (_lock)
            _attachments = [.. _attachments, new Attachment(observation, folder)];
    }

    public void Detach(Observation observation)
    {
        lock (_lock)
            _attachments = Array.FindAll(_attachments, attachment => attachment.Observation != observation);
    }

    /// <summary>Whether some process was started without the filter, for lack of a resource.</summary>
    public bool HasMissedProcess { get; private set; }

    /// <summary>Calls <paramref name="spawn"/> so that its process is observed, and returns what it did.</summary>
    /// <param name="spawn">Starts a process without allocating, and returns its id or the negated errno.</param>
    public int Start(Func<int> spawn)
    {
        void Listen(int listener) => Threads.Start(() => Listener.Serve(listener, new CallRecorder(this)));

        if (KeeperLink.EnsureStarted() && FilteredStart.Run(spawn, Listen) is { } start)
        {
            _startsById[start.Result] = start;
            return start.Result;
        }

        HasMissedProcess = true;
        MarkIncomplete("the system refused to start its program under a filter");
        return spawn();
    }

    /// <summary>Call this when a process that <see cref="Start"/> started has exited.</summary>
    public void OnExited(int id)
    {
        if (_startsById.TryRemove(id, out var start))
            start.WaitForLastCall();
    }

    public void MarkIncomplete(string reason)
    {
        foreach (var attachment in _attachments)
            attachment.Observation.MarkIncomplete(reason);
    }

    /// <summary>Fills the list with the observations that a call of this thread belongs to.</summary>
    public void FindRecipients(ProcessTable.Process? process, CallingThread thread, List<Observation> recipients)
    {
        recipients.Clear();
        var attachments = _attachments;
        if (attachments.Length == 0 || process?.Role == ProcessRole.Server)
            return;

        var isTool = process?.Role == ProcessRole.Tool;
        var isShared = attachments[0].Folder is not null;
        var folder = isShared && isTool ? thread.ReadDescriptor(CallingThread.WorkingFolder) : process?.Origin;
        foreach (var attachment in attachments)
        {
            if (!isShared || attachment.Folder == folder)
                recipients.Add(attachment.Observation);
        }

        // A program that was started from some other folder may work for any of the tasks.
        if (recipients.Count == 0 && !isTool)
            recipients.AddRange(attachments.Select(attachment => attachment.Observation));
    }

    private sealed record Attachment(Observation Observation, string? Folder);
}
