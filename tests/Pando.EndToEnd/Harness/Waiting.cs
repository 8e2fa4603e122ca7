using System.Diagnostics;

namespace Pando.EndToEnd.Harness;

/// <summary>
/// Every way in which a test waits. Each has a time limit, so that a fault fails a test and hangs none.
/// </summary>
internal static class Waiting
{
    /// <summary>For a whole program, which may restore and build on a busy machine.</summary>
    private static readonly TimeSpan ProgramLimit = TimeSpan.FromMinutes(4);

    /// <summary>For one event in a program that is running.</summary>
    private static readonly TimeSpan EventLimit = TimeSpan.FromSeconds(90);

    public static void Until(Func<bool> condition) =>
        Assert.True(SpinWait.SpinUntil(condition, EventLimit), $"it did not happen within {EventLimit}");

    /// <summary>Waits for the process to end. One that overruns is killed, and fails the test.</summary>
    public static int WaitForExitCode(this Process process)
    {
        if (process.WaitForExit(ProgramLimit))
            return process.ExitCode;

        Kill(process);
        throw new TimeoutException($"{Describe(process)} did not end within {ProgramLimit}");
    }

    /// <summary>Waits for the process to end, and collects what it printed.</summary>
    public static Outcome WaitForOutcome(this Process process)
    {
        var output = process.StandardOutput.ReadToEndAsync();
        var errors = process.StandardError.ReadToEndAsync();
        var exitCode = process.WaitForExitCode();

        // A child that outlives the process can keep its streams open.
        if (!Task.WaitAll([output, errors], EventLimit))
            throw new TimeoutException($"{Describe(process)} ended, but its output stayed open");

        return new Outcome(exitCode, output.Result, errors.Result);
    }

    public static string? WaitForLine(this Process process)
    {
        var line = process.StandardOutput.ReadLineAsync();
        if (!line.Wait(EventLimit))
            throw new TimeoutException($"{Describe(process)} printed no line within {EventLimit}");

        return line.Result;
    }

    /// <summary>Kills the process and its children, if it still runs.</summary>
    public static void Stop(this Process process)
    {
        if (process.HasExited)
            return;

        Kill(process);
        process.WaitForExitCode();
    }

    /// <summary>Wine gives wrong start times, from which .NET works out which processes are children.</summary>
    private static void Kill(Process process) => process.Kill(entireProcessTree: !Wine.IsRunning);

    private static string Describe(Process process) =>
        $"{process.StartInfo.FileName} {string.Join(' ', process.StartInfo.ArgumentList)}";
}
