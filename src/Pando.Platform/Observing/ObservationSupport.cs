using System.Runtime.InteropServices;
using Pando.Platform.Files;

namespace Pando.Platform.Observing;

/// <summary>Finds out whether this system lets pando observe the programs that it starts.</summary>
internal static class ObservationSupport
{
    private static readonly Lazy<string?> Refusal = new(Probe);

    /// <summary>Why nothing can be observed here, or null if it can.</summary>
    public static string? WhyRefused => Refusal.Value;

    private static string? Probe()
    {
        if (!OperatingSystem.IsLinux())
            return "only Linux allows it";
        if (Processor.Current is not { } processor)
            return "it needs an x64 or arm64 processor";
        return ProbeFilter(processor) ?? ProbeProcesses();
    }

    private static string? ProbeFilter(Processor processor)
    {
        // A filter cannot be removed, so this one, which allows everything, goes on a thread that ends at once.
        SeccompFilter.Instruction[] filter = [new(SeccompFilter.Return, Value: SeccompFilter.Allow)];
        var listener = 0;
        Threads.Start(() => listener = Seccomp.Install(processor, filter)).Join();
        if (listener >= 0)
        {
            _ = Libc.Close(listener);
            return null;
        }

        return -listener switch
        {
            Kernel.Busy => "another program observes pando itself, as an outer pando or a container runtime may",
            Kernel.InvalidArgument => "it needs Linux 5.19 or later",
            _ => $"the system refuses a seccomp filter ({Marshal.GetPInvokeErrorMessage(-listener)})",
        };
    }

    private static unsafe string? ProbeProcesses()
    {
        // The folder may be missing, or show the processes of another namespace.
        if (Disk.GetRealPath("/proc/self") != $"/proc/{Environment.ProcessId}")
            return "/proc does not show pando's processes";

        var word = 0L;
        var region = new Kernel.Region((long)&word, sizeof(long));
        if (Kernel.ReadMemory(Environment.ProcessId, &region, ownCount: 1, &region, count: 1, flags: 0) < 0)
            return "the system does not let pando read the memory of its children";

        // From 2 on, Yama lets no ordinary process read another's memory. At 3 not even root may.
        var scope = ProcFile.ReadLines("/proc/sys/kernel/yama/ptrace_scope").FirstOrDefault();
        var isForbidden = scope == "3" || (scope == "2" && Kernel.GetUser() != 0);
        return isForbidden ? $"kernel.yama.ptrace_scope is {scope}" : null;
    }
}
