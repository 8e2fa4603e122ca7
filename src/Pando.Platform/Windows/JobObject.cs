using System.Diagnostics;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Pando.Platform.Processes;

namespace Pando.Platform.Windows;

/// <summary>
/// A group of Windows processes: one that pando started, and all its descendants, even those whose parent has exited.
/// </summary>
internal sealed unsafe class JobObject
{
    // Kinds of information about a job.
    private const int AccountingInformation = 1;
    private const int LimitInformation = 9;

    private const uint KillOnJobClose = 0x2000;
    private const int ExitCodeWhenKilled = 1;
    private const int PauseMilliseconds = 20;

    /// <summary>Ends the wait for a process that cannot be killed, as one that is stuck in a driver.</summary>
    private static readonly TimeSpan KillTimeout = TimeSpan.FromSeconds(10);

    /// <summary>The jobs of finished tasks that left processes running in the background.</summary>
    private static readonly List<JobObject> Lingering = [];

    private readonly SafeFileHandle _handle;
    private readonly bool _isSupervised;

    private JobObject(SafeFileHandle handle, bool isSupervised)
    {
        _handle = handle;
        _isSupervised = isSupervised;
    }

    public nint Handle => _handle.DangerousGetHandle();

    private bool HasProcesses
    {
        get
        {
            var counts = default(Accounting);
            _ = Kernel32.QueryInformationJobObject(_handle, AccountingInformation, &counts, sizeof(Accounting), 0);
            return counts.ActiveProcesses > 0;
        }
    }

    /// <param name="isSupervised">
    /// Whether Windows kills the job's processes when the job's handle closes, as it does if pando is killed.
    /// </param>
    /// <exception cref="ProcessStartException">Windows refused.</exception>
    public static JobObject Create(bool isSupervised)
    {
        var job = new JobObject(Kernel32.CreateJobObjectW(security: 0, name: 0), isSupervised);
        if (job._handle.IsInvalid || (isSupervised && !job.TrySetLimits(KillOnJobClose)))
            throw new ProcessStartException($"cannot create a job object: {Kernel32.LastErrorMessage}");
        return job;
    }

    /// <inheritdoc cref="ChildProcess.EndLingering"/>
    public static void EndLingering()
    {
        lock (Lingering)
        {
            foreach (var job in Lingering)
                job.Kill();
        }
    }

    /// <summary>Waits until no process is left, or the time is up.</summary>
    public void WaitUntilEmpty(TimeSpan limit)
    {
        var startedAt = Stopwatch.GetTimestamp();
        while (HasProcesses && Stopwatch.GetElapsedTime(startedAt) < limit)
            Thread.Sleep(PauseMilliseconds);
    }

    /// <summary>Kills every process, and waits until they are gone.</summary>
    public void Kill()
    {
        _ = Kernel32.TerminateJobObject(_handle, ExitCodeWhenKilled);
        WaitUntilEmpty(KillTimeout);
    }

    /// <summary>
    /// Lets go of the job once its task has finished. What the task left running, such as a compiler server, may then
    /// outlive pando.
    /// </summary>
    public void Release()
    {
        if (!_isSupervised || !HasProcesses)
        {
            _handle.Dispose();
            return;
        }

        TrySetLimits(flags: 0);
        lock (Lingering)
            Lingering.Add(this);
    }

    private bool TrySetLimits(uint flags)
    {
        var limits = new Limits { Flags = flags };
        return Kernel32.SetInformationJobObject(_handle, LimitInformation, &limits, sizeof(Limits)) != 0;
    }

    /// <summary>The part of <c>JOBOBJECT_BASIC_ACCOUNTING_INFORMATION</c> that pando reads.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 48)]
    private struct Accounting
    {
        [FieldOffset(40)]
        public int ActiveProcesses;
    }

    /// <summary>The layout of <c>JOBOBJECT_EXTENDED_LIMIT_INFORMATION</c>. pando sets only the flags.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private struct Limits
    {
        public long ProcessTime;
        public long JobTime;
        public uint Flags;
        public nuint MinWorkingSet;
        public nuint MaxWorkingSet;
        public uint ActiveProcesses;
        public nuint Affinity;
        public uint PriorityClass;
        public uint SchedulingClass;
        public fixed ulong IoCounters[6];
        public nuint ProcessMemory;
        public nuint JobMemory;
        public nuint PeakProcessMemory;
        public nuint PeakJobMemory;
    }
}
