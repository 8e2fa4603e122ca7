namespace Pando.Platform.Processes;

/// <summary>Opens a file in the user's web browser.</summary>
internal static class Browser
{
    /// <summary>A browser that was not running yet stays in the foreground, so pando waits only this long.</summary>
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(2);

    /// <summary>Returns false if the browser failed to start, and true if it started or is still starting.</summary>
    public static bool Open(string file)
    {
        var argv = BuildArgv(file);
        var hasFailed = false;
        var thread = Threads.Start(() => hasFailed = !TryRun(argv, file));
        thread.Join(StartTimeout);
        return !hasFailed;
    }

    private static string[] BuildArgv(string file)
    {
        var chosenBrowser = Command.InheritedVariables.GetValueOrDefault("BROWSER", "");
        if (OperatingSystem.IsWindows())
            return chosenBrowser == "" ? ["rundll32", "url.dll,FileProtocolHandler", file] : [chosenBrowser, file];

        // BROWSER may list several commands with colons between them, and may have %s where the address goes.
        var defaultOpener = OperatingSystem.IsMacOS() ? "open" : "xdg-open";
        var opener = chosenBrowser == "" ? defaultOpener : chosenBrowser.Split(':')[0].Replace("%s", "");

        // The exec discards the browser's output. Otherwise it would hold pando's pipes open for as long as it runs.
        return Shell.BuildArgv($"exec >/dev/null 2>&1 {opener}", [file]);
    }

    private static bool TryRun(string[] argv, string file)
    {
        try
        {
            return new Command(argv, Path.GetDirectoryName(file)!).Capture().ExitCode == 0;
        }
        catch (Exception)
        {
            // Whatever went wrong, the caller only needs to know that no browser opened.
            return false;
        }
    }
}
