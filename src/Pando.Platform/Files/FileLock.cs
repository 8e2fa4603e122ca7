using System.Runtime.InteropServices;
using Pando.Platform.Windows;

namespace Pando.Platform.Files;

/// <summary>A lock between processes. The system releases it when its holder dies, so none is left behind.</summary>
internal static class FileLock
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(25);

    /// <summary>Waits for the lock. Disposing the result releases it.</summary>
    /// <param name="name">What to call it in messages, such as "the lock of this checkout".</param>
    /// <param name="locate">Returns the lock file's path. It may create the folder, and throw if it cannot.</param>
    /// <param name="notices">Receives the warning if the lock cannot be taken.</param>
    /// <param name="waiting">Called once before the wait begins, if another process holds the lock.</param>
    /// <param name="cancellation">Ends the wait.</param>
    /// <returns>Null if the wait was cancelled, or if the lock cannot be taken at all.</returns>
    public static IDisposable? Take(
        string name,
        Func<string> locate,
        Notices notices,
        Action? waiting = null,
        CancellationToken cancellation = default
    )
    {
        try
        {
            return WaitForLock(locate(), waiting, cancellation);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            notices.Warn(
                $"{name} cannot be taken: {error.Message.TrimEnd('.')}. pando goes on without it, "
                    + "so another run may overlap with this one. "
                    + "Use a folder that can be written to and has file locks."
            );
            return null;
        }
    }

    private static FileStream? WaitForLock(string path, Action? onWaiting, CancellationToken cancellation)
    {
        var file = TryLock(path);
        if (file is null)
            onWaiting?.Invoke();

        while (file is null)
        {
            var isCancelled = cancellation.WaitHandle.WaitOne(RetryInterval);
            if (isCancelled)
                return null;
            file = TryLock(path);
        }

        return file;
    }

    /// <summary>Returns null if another process holds the lock.</summary>
    private static FileStream? TryLock(string path)
    {
        FileStream file;
        try
        {
            file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, bufferSize: 0);
        }
        catch (IOException error) when (IsHeldByAnother(error))
        {
            return null;
        }

        // On Windows, opening the file with FileShare.None is the lock.
        if (OperatingSystem.IsWindows())
            return file;

        // On Unix, FileShare.None is not enough. .NET reports no error when the file system has no locks, and an
        // environment variable can turn its locking off.
        var descriptor = (int)file.SafeFileHandle.DangerousGetHandle();
        if (Libc.Lock(descriptor, Libc.LockExclusive | Libc.LockWithoutWaiting) == 0)
            return file;

        var errorCode = Libc.LastError;
        file.Dispose();
        if (errorCode == Libc.WouldBlock || errorCode == Libc.Interrupted)
            return null;
        throw new IOException($"{path}: {Marshal.GetPInvokeErrorMessage(errorCode)}");
    }

    private static bool IsHeldByAnother(IOException error) =>
        OperatingSystem.IsWindows()
            ? Kernel32.GetErrorCode(error) is Kernel32.SharingViolation or Kernel32.LockViolation
            : error.HResult == Libc.WouldBlock;
}
