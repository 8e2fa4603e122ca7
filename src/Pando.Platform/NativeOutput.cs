using System.Runtime.InteropServices;
using Pando.Platform.Windows;

namespace Pando.Platform;

/// <summary>
/// Keeps what a native library prints out of standard output, which may have to hold one JSON document only.
/// </summary>
internal static partial class NativeOutput
{
    private const string CRuntime = "ucrtbase";
    private const int WriteOnly = 1;
    private const int WindowsStandardOutput = -11;
    private const uint ProtectFromClose = 2;

    /// <summary>Runs the work with standard output redirected to the null device.</summary>
    public static void RunMuted(Action work)
    {
        if (OperatingSystem.IsWindows())
            RunMutedOnWindows(work);
        else
            RunMutedOnUnix(work);
    }

    private static void RunMutedOnUnix(Action work)
    {
        var savedOutput = (int)Libc.Duplicate(Libc.StandardOutput);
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

    /// <summary>
    /// A library may print to the process's handle, or through the C runtime, which has a table of its own. pando never
    /// prints through the C runtime, so only the handle is put back.
    /// </summary>
    private static void RunMutedOnWindows(Action work)
    {
        var output = Kernel32.GetStandardHandle(Libc.StandardOutput);
        var nullDevice = Open("NUL", WriteOnly);
        if (nullDevice < 0)
        {
            work();
            return;
        }

        // The C runtime closes the handle that it replaces, but pando still writes to that one.
        _ = SetHandleInformation(output, mask: ProtectFromClose, flags: ProtectFromClose);
        _ = DuplicateTo(nullDevice, Libc.StandardOutput);
        _ = SetHandleInformation(output, mask: ProtectFromClose, flags: 0);

        _ = SetStdHandle(WindowsStandardOutput, GetHandle(nullDevice));
        try
        {
            work();
        }
        finally
        {
            _ = SetStdHandle(WindowsStandardOutput, output);
            _ = Close(nullDevice);
        }
    }

    [LibraryImport(CRuntime, EntryPoint = "_wopen", StringMarshalling = StringMarshalling.Utf16)]
    private static partial int Open(string path, int flags);

    [LibraryImport(CRuntime, EntryPoint = "_dup2")]
    private static partial int DuplicateTo(int descriptor, int target);

    [LibraryImport(CRuntime, EntryPoint = "_close")]
    private static partial int Close(int descriptor);

    [LibraryImport(CRuntime, EntryPoint = "_get_osfhandle")]
    private static partial nint GetHandle(int descriptor);

    [LibraryImport("kernel32")]
    private static partial int SetHandleInformation(nint handle, uint mask, uint flags);

    [LibraryImport("kernel32")]
    private static partial int SetStdHandle(int which, nint handle);
}
