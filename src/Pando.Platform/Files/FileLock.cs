using System.Runtime.InteropServices;

namespace Pando.Platform.Files;

/// <summary>A lock between processes. The system releases it when its holder dies, so none is left behind.</summary>
internal static class FileLock
{
    private const int SharingViolation = 32;
    private const int LockViolation = 33;
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(25);

    /// <summary>Waits for the lock. Null if cancelled first, or after a warning that it cannot be taken.</summary>
    /// <param name="name">What to call it in messages, such as "the lock of this checkout".</param>
    /// <param name="locate">Gives the file's path. It may create the folder, and fail to.</param>
    /// <param name="notices">Takes the warning.</param>
    /// <param name="waiting">Called once, if another process holds it.</param>
    /// <param name="cancellation">Ends the wait.</param>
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
            return WaitFor(locate(), waiting, cancellation);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            notices.Warn(
                $"{name} cannot be taken: {error.Message.TrimEnd('.')}. pando goes on without it, "
                    + "so another run may overlap with this one. Use a folder that can be written to and has file locks."
            );
            return null;
        }
    }

    private static FileStream? WaitFor(string path, Action? waiting, CancellationToken cancellation)
    {
        var file = TryTake(path);
        if (file is null)
            waiting?.Invoke();
        while (file is null && !cancellation.WaitHandle.WaitOne(RetryInterval))
            file = TryTake(path);
        return file;
    }

    /// <summary>Null if another process holds it.</summary>
    private static FileStream? TryTake(string path)
    {
        FileStream file;
        try
        {
            file = new(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, bufferSize: 0);
        }
        catch (IOException error) when (IsHeldByAnother(error))
        {
            return null;
        }

        // On Unix .NET says nothing when the file system has no locks, and a variable can turn its locking off.
        if (OperatingSystem.IsWindows())
            return file;
        var descriptor = (int)file.SafeFileHandle.DangerousGetHandle();
        if (Libc.Lock(descriptor, Libc.LockExclusive | Libc.LockWithoutWaiting) == 0)
            return file;

        var failure = Libc.Error;
        file.Dispose();
        if (failure == Libc.WouldBlock || failure == Libc.Interrupted)
            return null;
        throw new IOException($"{path}: {Marshal.GetPInvokeErrorMessage(failure)}");
    }

    private static bool IsHeldByAnother(IOException error) =>
        OperatingSystem.IsWindows()
            ? (error.HResult & 0xFFFF) is SharingViolation or LockViolation
            : error.HResult == Libc.WouldBlock;
}
