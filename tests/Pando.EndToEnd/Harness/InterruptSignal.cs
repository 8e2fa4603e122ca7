using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Pando.EndToEnd.Harness;

/// <summary>
/// A shell script starts its background jobs with SIGINT ignored, and every child inherits that. Windows does the same
/// for a new process group. The tests that send Ctrl-C need it to arrive, however the test run was started.
/// </summary>
internal static class InterruptSignal
{
    private const int SigInt = 2;
    private const nint DefaultAction = 0;

    [ModuleInitializer]
    public static void RestoreDefault()
    {
        if (OperatingSystem.IsWindows())
            SetConsoleCtrlHandler(handler: 0, ignore: false);
        else
            SetAction(SigInt, DefaultAction);
    }

    [DllImport("kernel32")]
    private static extern bool SetConsoleCtrlHandler(nint handler, bool ignore);

    [DllImport("libc", EntryPoint = "signal")]
    private static extern nint SetAction(int signal, nint action);
}
