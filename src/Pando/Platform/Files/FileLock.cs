namespace Pando.Platform.Files;

/// <summary>A lock between processes. The system releases it when its holder dies, so none is ever left behind.</summary>
internal static class FileLock
{
    /// <summary>Null if another process holds it.</summary>
    public static IDisposable? TryTake(string path)
    {
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, bufferSize: 0);
        }
        catch (IOException error) when (error.HResult == Libc.WouldBlock || (error.HResult & 0xFFFF) is 32 or 33)
        {
            return null;
        }
    }

    /// <summary>Waits for the lock. Null if cancelled first.</summary>
    public static IDisposable? Take(string path, Action waiting, CancellationToken cancellation)
    {
        if (TryTake(path) is { } free)
            return free;
        waiting();
        while (!cancellation.WaitHandle.WaitOne(25))
        {
            if (TryTake(path) is { } taken)
                return taken;
        }

        return null;
    }
}
