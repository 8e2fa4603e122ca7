namespace Pando.Platform.Observing;

/// <summary>What a system call does, as far as observation cares.</summary>
internal enum CallKind
{
    /// <summary>Opens a file, with flags that say how.</summary>
    Open,

    /// <summary>The same, but the flags are the first field of a structure.</summary>
    OpenWithStructure,

    /// <summary>Writes a file from its start.</summary>
    Create,

    /// <summary>Asks about a path, and follows a link at its end unless the flags forbid that.</summary>
    Check,

    /// <summary>Asks about a path, and never follows a link at its end.</summary>
    CheckLink,

    /// <summary>Reads the entries of an open folder.</summary>
    List,
    Run,
    ChangeFolder,

    /// <summary>Makes a folder, a symbolic link or a special file.</summary>
    Make,

    /// <summary>Changes a file's mode or length.</summary>
    Update,
    Remove,
    Rename,
    HardLink,
    Bind,
    Connect,

    /// <summary>Sets the handler of a signal. See <see cref="SignalTracker"/>.</summary>
    HandleSignal,

    /// <summary>Sends a signal, or starts a timer that will.</summary>
    SendSignal,

    /// <summary>Changes what paths mean, as <c>chroot</c> and <c>mount</c> do.</summary>
    ChangeRoot,

    /// <summary>Starts io_uring, whose operations no filter sees. It is refused, so programs do without.</summary>
    StartRing,
}
