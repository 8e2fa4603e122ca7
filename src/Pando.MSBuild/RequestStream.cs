using System.Runtime.InteropServices;

namespace Pando.MSBuild;

/// <summary>The worker's standard input, on which pando sends its requests.</summary>
internal static partial class RequestStream
{
    private const int StandardInput = -10;

    /// <summary>
    /// On Windows, a program that touches a pipe waits while another program reads it, as the worker always does. So
    /// the programs that a build starts get the null device in its place.
    /// </summary>
    public static Stream Open()
    {
        var requests = Console.OpenStandardInput();
        if (!OperatingSystem.IsWindows())
            return requests;

        var nullDevice = File.OpenHandle("NUL", share: FileShare.ReadWrite | FileShare.Inheritable);
        _ = SetStdHandle(StandardInput, nullDevice.DangerousGetHandle());

        // This keeps the handle open for as long as the worker runs.
        nullDevice.SetHandleAsInvalid();
        return requests;
    }

    [LibraryImport("kernel32")]
    private static partial int SetStdHandle(int which, nint handle);
}
