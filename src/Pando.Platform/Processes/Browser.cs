namespace Pando.Platform.Processes;

/// <summary>The user's web browser.</summary>
internal static class Browser
{
    /// <summary>Returns whether it seems to have started. One that was not running stays in the foreground, and is not waited for.</summary>
    public static bool Open(string file)
    {
        string[] opener =
            Command.Inherited.GetValueOrDefault("BROWSER") is [_, ..] chosen ? [chosen]
            : OperatingSystem.IsWindows() ? ["rundll32", "url.dll,FileProtocolHandler"]
            : [OperatingSystem.IsMacOS() ? "open" : "xdg-open"];
        var exitCode = 0;
        var argv = OperatingSystem.IsWindows()
            ? [.. opener, file]
            : Shell.Argv($"exec >/dev/null 2>&1 {opener[0].Split(':')[0].Replace("%s", "")}", [file]);
        Threads
            .Start(() =>
                exitCode = Threads.Attempt(() =>
                    exitCode = new Command(argv, Path.GetDirectoryName(file)!).Capture().ExitCode
                )
                    is null
                    ? exitCode
                    : 1
            )
            .Join(TimeSpan.FromSeconds(2));
        return exitCode == 0;
    }
}
