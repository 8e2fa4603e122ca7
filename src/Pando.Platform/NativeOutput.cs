namespace Pando.Platform;

/// <summary>
/// Keeps what a native library prints out of standard output, which may have to hold one JSON document only.
/// </summary>
internal static class NativeOutput
{
    /// <summary>Runs the work with standard output redirected to <c>/dev/null</c>. Windows is not redirected.</summary>
    public static void RunMuted(Action work)
    {
        var savedOutput = OperatingSystem.IsWindows() ? -1 : (int)Libc.Duplicate(Libc.StandardOutput);
        if (savedOutput < 0)
        {
            work();
            return;
        }

        using var devNull = File.OpenHandle("/dev/null", FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        _ = Libc.DuplicateTo((int)devNull.DangerousGetHandle(), Libc.StandardOutput);
        try
        {
            work();
        }
        finally
        {
            // Whatever the library left in C's buffers must be flushed while it still goes nowhere.
            _ = Libc.Flush(Libc.AllStreams);
            _ = Libc.DuplicateTo(savedOutput, Libc.StandardOutput);
            _ = Libc.Close(savedOutput);
        }
    }
}
