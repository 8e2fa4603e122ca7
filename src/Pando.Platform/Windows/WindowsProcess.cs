using Microsoft.Win32.SafeHandles;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Platform.Windows;

/// <summary>A child process on Windows.</summary>
/// <remarks>
/// This does not use <see cref="System.Diagnostics.Process"/>, which lacks three things. It cannot start the child in a
/// job object, it cannot give output and errors one pipe, and it lets each child inherit the pipes of the others.
/// </remarks>
internal sealed class WindowsProcess : ChildProcess
{
    private const uint Signaled = 0;

    private readonly SafeProcessHandle _process;
    private readonly JobObject _job;
    private readonly WindowsPipes _pipes;

    /// <summary>The process group that the child leads, or null if it is in pando's own.</summary>
    private readonly int? _group;

    private WindowsProcess(SafeProcessHandle process, JobObject job, WindowsPipes pipes, int? group)
    {
        _process = process;
        _job = job;
        _pipes = pipes;
        _group = group;
    }

    public override Stream Input => _pipes.Input ?? Stream.Null;

    public override Stream Output => _pipes.Output;

    public override Stream Errors => _pipes.Errors ?? Stream.Null;

    protected override bool HasExited => Kernel32.WaitForSingleObject(_process, milliseconds: 0) == Signaled;

    /// <exception cref="ProcessStartException">The program could not be started.</exception>
    public static WindowsProcess Start(
        string program,
        Command command,
        Dictionary<string, string> environment,
        StreamRouting routing
    )
    {
        try
        {
            return Start(WindowsLaunch.Plan(program, command, environment), routing);
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw new ProcessStartException($"cannot run '{Shell.GetProgramName(command.Argv)}': {error.Message}");
        }
    }

    public override void Dispose()
    {
        WaitUntilStopped();
        _pipes.Dispose();
        _job.Release();
        _process.Dispose();
    }

    protected override int? TryReadOutput(Span<byte> buffer, int milliseconds) =>
        _pipes.Output.TryRead(buffer, milliseconds);

    protected override int WaitForExit()
    {
        _ = Kernel32.WaitForSingleObject(_process, Timeout.Infinite);
        _ = Kernel32.GetExitCodeProcess(_process, out var exitCode);
        return exitCode;
    }

    /// <summary>Ctrl-Break is the only request to stop that Windows can send to one group of processes.</summary>
    protected override void EndWithDescendants()
    {
        if (_process.IsClosed)
            return;

        var isAsked = _group is not null && !HasExited && WindowsConsole.TrySendCtrlBreak(_group.Value);

        // A child in pando's own group gets the user's Ctrl-C itself, and needs the same time to clean up.
        if (isAsked || _group is null)
            _job.WaitUntilEmpty(GracePeriod);
        _job.Kill();
    }

    private static WindowsProcess Start(WindowsLaunch launch, StreamRouting routing)
    {
        // Ctrl-C must not reach a task before pando knows of it: one that then exits with 0 would count as passed.
        var inNewGroup = !routing.HasFlag(StreamRouting.Keyboard);
        var job = JobObject.Create(isSupervised: routing.HasFlag(StreamRouting.Supervised));
        var pipes = WindowsPipes.Open(routing);
        try
        {
            var (process, id) = WindowsSpawn.Start(launch, pipes.ChooseStandardHandles(routing), job, inNewGroup);
            pipes.CloseChildEnds();
            return new WindowsProcess(process, job, pipes, inNewGroup ? id : null);
        }
        catch
        {
            pipes.Dispose();
            job.Release();
            throw;
        }
    }
}
