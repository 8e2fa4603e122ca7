namespace Pando.Platform.Observing;

/// <summary>
/// Gives each call of one filter to the observations that it belongs to. It runs on the listener's thread.
/// </summary>
internal sealed class CallRecorder(Observer observer)
{
    private readonly Processor _processor = Processor.Current!;
    private readonly ProcessTable? _processes = observer.Roles is null ? null : new ProcessTable(observer.Roles);

    private readonly SignalTracker _signals = new();

    // These are about the current call. They are reused, since there may be a million calls.
    private readonly List<Observation> _recipients = [];
    private readonly List<PathAccess> _accesses = [];

    /// <summary>
    /// Returns whether the call may go on. It never throws, since the caller would then wait for ever.
    /// </summary>
    public bool Record(in Seccomp.HeldCall held)
    {
        try
        {
            return RecordOrThrow(held);
        }
        catch (Exception error)
        {
            var reason = error is UnobservableException ? error.Message : $"pando failed to: {error.Message}";
            observer.MarkIncomplete(reason);
            return true;
        }
    }

    /// <summary>Call this when a signal has taken a call away before it was received.</summary>
    public void OnCallInterrupted()
    {
        if (_signals.MayHaveFailedCall())
            observer.OnInterference("it handles a signal that interrupts observed calls", null);
    }

    private bool RecordOrThrow(in Seccomp.HeldCall held)
    {
        if (held.AuditCode != _processor.AuditCode || !_processor.Calls.TryGetValue(held.Number, out var call))
        {
            observer.MarkIncomplete("it ran a 32-bit program");
            return true;
        }

        var thread = new CallingThread(held.Thread);
        ReadOnlySpan<long> arguments = held.Arguments;
        if (call.Kind is CallKind.HandleSignal or CallKind.SendSignal)
        {
            _signals.Record(call, thread, arguments);
            return true;
        }

        // Who started a program is noted even while nothing is recorded, since it may live on.
        var startsProgram = call.Kind is CallKind.Run or CallKind.ChangeFolder;
        if (!observer.IsRecording && !startsProgram)
            return true;

        var process = _processes?.Find(thread.Id, mayBeNew: startsProgram);
        if (call.Kind == CallKind.Run)
            _processes?.OnRun(process!, thread, arguments[call.Path + 1]);

        if (call.Kind == CallKind.ChangeRoot)
            throw new UnobservableException($"it called {call.Name}, after which paths may mean other files");

        if (call.Kind is CallKind.Bind or CallKind.Connect)
        {
            observer.FindRecipients(process, thread, _recipients);
            RecordSocket(call.Kind, thread, arguments, isByTool: process?.Role == ProcessRole.Tool);
            return true;
        }

        _accesses.Clear();
        CallDecoder.Decode(call, thread, arguments, _accesses);
        RecordPaths(process, thread);
        return call.Kind != CallKind.Run || MayStartProgram(thread, process?.Origin);
    }

    private void RecordPaths(ProcessTable.Process? process, CallingThread thread)
    {
        // Most of a tool's calls concern its own installation.
        var isByTool = process?.Role == ProcessRole.Tool;
        if (isByTool && !_accesses.Exists(IsInWorkspace))
            return;

        observer.FindRecipients(process, thread, _recipients);
        foreach (var access in _accesses)
        {
            foreach (var observation in _recipients)
                observation.Record(access, isByTool);
        }
    }

    private bool IsInWorkspace(PathAccess access) =>
        access.FullPath.StartsWith(observer.Roles!.WorkspaceFolder, StringComparison.Ordinal);

    private bool MayStartProgram(CallingThread thread, string? origin)
    {
        if (_accesses is not [var program] || !ProgramFile.GainsPrivileges(program.FullPath))
            return true;
        if (!observer.OnInterference($"it starts {program.FullPath}, which needs privileges", origin))
            return true;

        // Until its own child has started, pando does not have its id, and so could not stop it.
        if (thread.ReadFamily().ParentId == Environment.ProcessId)
            _ = Libc.Kill(thread.Id, Libc.SigKill);
        return false;
    }

    private void RecordSocket(CallKind kind, CallingThread thread, ReadOnlySpan<long> arguments, bool isByTool)
    {
        Span<byte> bytes = stackalloc byte[Math.Clamp((int)arguments[2], 0, SocketAddress.MaxSize)];
        if (!thread.TryRead(arguments[1], bytes) || SocketAddress.Parse(bytes) is not { } address)
            return;

        // A tool's connections lead to its own helpers and servers, and to its package sources.
        foreach (var observation in _recipients)
        {
            if (kind == CallKind.Bind)
                observation.RecordBind(thread, (int)arguments[0], address);
            else if (!isByTool)
                observation.RecordConnection(thread, address);
        }
    }
}
