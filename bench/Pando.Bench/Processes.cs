using System.Diagnostics;

namespace Pando.Bench;

/// <summary>
/// One whole process: how long it took, and the peak memory of the largest process that it waited for.
/// </summary>
internal sealed record Sample(double Seconds, double Megabytes);

/// <summary>Runs and times programs, all in the same environment.</summary>
internal static class Processes
{
    private static readonly Dictionary<string, string?> CommonVariables = new()
    {
        ["CI"] = null,
        ["MSBUILDDISABLENODEREUSE"] = null,
        ["UseSharedCompilation"] = null,
        ["DOTNET_CLI_TELEMETRY_OPTOUT"] = "1",
        ["DOTNET_NOLOGO"] = "1",
        ["TURBO_TELEMETRY_DISABLED"] = "1",
        ["TURBO_NO_UPDATE_NOTIFIER"] = "1",
        ["DO_NOT_TRACK"] = "1",
        ["NX_DAEMON"] = "true",
        ["NX_NO_CLOUD"] = "true",
        ["NX_TUI"] = "false",
        ["GIT_AUTHOR_NAME"] = "bench",
        ["GIT_COMMITTER_NAME"] = "bench",
        ["GIT_AUTHOR_EMAIL"] = "bench@example.invalid",
        ["GIT_COMMITTER_EMAIL"] = "bench@example.invalid",
    };

    public static void Shell(string folder, string script) => Time(folder, ["sh", "-ec", script]);

    /// <summary>
    /// Output goes to a file: a pipe would be held open by the daemons and build servers that stay behind.
    /// </summary>
    public static Sample Time(string folder, string[] argv, IReadOnlyDictionary<string, string?>? variables = null)
    {
        var log = Path.GetTempFileName();
        var memory = Path.GetTempFileName();
        string[] redirect = ["-c", """log=$1; shift; exec "$@" >"$log" 2>&1 </dev/null""", "sh", log];
        string[] measureMemory = ["/usr/bin/time", "-f", "%M", "-o", memory];
        var start = new ProcessStartInfo("sh", [.. redirect, .. measureMemory, .. argv]) { WorkingDirectory = folder };
        foreach (var (name, value) in CommonVariables.Concat(variables ?? new Dictionary<string, string?>()))
            start.Environment[name] = value;

        var started = Stopwatch.GetTimestamp();
        using var process = Process.Start(start)!;
        process.WaitForExit();
        var seconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        if (process.ExitCode != 0)
        {
            throw new InvalidOperationException(
                $"{string.Join(' ', argv)} failed in {folder}:\n{File.ReadAllText(log)}"
            );
        }

        var sample = new Sample(seconds, double.Parse(File.ReadAllText(memory)) / 1024);
        Array.ForEach([log, memory], File.Delete);
        return sample;
    }
}
