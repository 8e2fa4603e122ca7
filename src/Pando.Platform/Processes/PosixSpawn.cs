namespace Pando.Platform.Processes;

/// <summary>Starts a program with <c>posix_spawn</c>.</summary>
/// <remarks>
/// The calls that prepare its arguments fail only on an invalid value or for lack of memory, so their results are not
/// checked. A missing folder or program is reported by <c>posix_spawn</c> itself.
/// </remarks>
internal static unsafe class PosixSpawn
{
    /// <summary>In place of a file descriptor, this makes the child read <c>/dev/null</c>.</summary>
    public const int EmptyInput = -1;

    // These are POSIX_SPAWN_SETSIGDEF and POSIX_SPAWN_SETSIGMASK.
    private const short ResetSignalHandlers = 0x04;
    private const short ClearSignalMask = 0x08;

    // These are POSIX_SPAWN_START_SUSPENDED and POSIX_SPAWN_CLOEXEC_DEFAULT, which only macOS has.
    private const short StartSuspended = 0x80;
    private const short CloseUnnamedDescriptors = 0x4000;

    // C's structures are opaque, and differ by system. These lengths, in longs, are enough for each.
    private const int StructureLength = 64;
    private const int SignalSetLength = 16;

    /// <summary>The value of <c>POSIX_SPAWN_SETSID</c>.</summary>
    private static short NewSession => OperatingSystem.IsLinux() ? (short)0x80 : (short)0x400;

    /// <summary>Returns 0 if the program started, and otherwise the errno.</summary>
    /// <param name="program">The program's full path.</param>
    /// <param name="command">Its arguments and working directory.</param>
    /// <param name="environment">All its environment variables. This method sets <c>PWD</c> among them.</param>
    /// <param name="standardStreams">The descriptors that become its standard input, output and error.</param>
    /// <param name="inNewSession">Whether it leads a session of its own.</param>
    /// <param name="isSuspended">Whether it waits for SIGCONT before it runs. Only macOS can do this.</param>
    /// <param name="id">The id of the new process.</param>
    public static int Start(
        string program,
        Command command,
        Dictionary<string, string> environment,
        ReadOnlySpan<int> standardStreams,
        bool inNewSession,
        bool isSuspended,
        out int id
    )
    {
        environment["PWD"] = command.Folder;

        // C expects a null at the end of each list.
        string?[] argv = [.. command.Argv, null];
        string?[] variables = [.. environment.Select(variable => $"{variable.Key}={variable.Value}"), null];

        var actions = stackalloc long[StructureLength];
        var attributes = stackalloc long[StructureLength];
        _ = Libc.InitActions(actions);
        _ = Libc.InitAttributes(attributes);
        try
        {
            RedirectStreams(actions, standardStreams);
            if (OperatingSystem.IsMacOS())
                PassOnInheritedDescriptors(actions);
            _ = Libc.AddChangeFolder(actions, command.Folder);
            SetAttributes(attributes, inNewSession, isSuspended);
            int Spawn()
            {
                var error = Libc.Spawn(out var newId, program, actions, attributes, argv, variables);
                return error == 0 ? newId : -error;
            }

            var result = command.Observer is null ? Spawn() : command.Observer.Start(Spawn);
            id = result > 0 ? result : 0;
            return result > 0 ? 0 : -result;
        }
        finally
        {
            _ = Libc.DestroyActions(actions);
            _ = Libc.DestroyAttributes(attributes);
        }
    }

    private static void RedirectStreams(void* actions, ReadOnlySpan<int> standardStreams)
    {
        const int ReadOnly = 0;
        for (var descriptor = 0; descriptor < standardStreams.Length; descriptor++)
        {
            var source = standardStreams[descriptor];
            if (source == EmptyInput)
                _ = Libc.AddOpen(actions, descriptor, "/dev/null", ReadOnly, mode: 0);
            else
                _ = Libc.AddDuplicate(actions, source, descriptor);
        }
    }

    /// <summary>Exempts them from <see cref="CloseUnnamedDescriptors"/>, so a child gets them as on Linux.</summary>
    private static void PassOnInheritedDescriptors(void* actions)
    {
        foreach (var descriptor in InheritedDescriptors.List())
            _ = Libc.AddInherit(actions, descriptor);
    }

    private static void SetAttributes(void* attributes, bool inNewSession, bool isSuspended)
    {
        // .NET sets SIGPIPE to be ignored, and a child would inherit that, so every signal is reset to its default.
        var allSignals = stackalloc long[SignalSetLength];
        _ = Libc.FillSignals(allSignals);
        _ = Libc.SetDefaultSignals(attributes, allSignals);

        short flags = ResetSignalHandlers | ClearSignalMask;
        if (inNewSession)
            flags |= NewSession;
        if (isSuspended)
            flags |= StartSuspended;

        // macOS opens a pipe or a socket in one call, and marks it close-on-exec in a second. A child that starts
        // between the two would hold another child's pipe open. With this flag it gets only what the actions name.
        if (OperatingSystem.IsMacOS())
            flags |= CloseUnnamedDescriptors;
        _ = Libc.SetFlags(attributes, flags);
    }
}
