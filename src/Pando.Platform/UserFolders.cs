namespace Pando.Platform;

/// <summary>The folders for a user's settings and caches, by the conventions of each operating system.</summary>
internal static class UserFolders
{
    public static string Home
    {
        get
        {
            var home = ReadVariable(OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME")
                ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
            return home == "" ? Path.GetTempPath() : home;
        }
    }

    /// <summary>The folder of the user's own pando config.</summary>
    public static string Config
    {
        get
        {
            var configHome = ReadVariable("XDG_CONFIG_HOME")
                ?? ReadWindowsVariable("APPDATA")
                ?? Path.Join(Home, ".config");
            return Path.Join(configHome, "pando");
        }
    }

    /// <summary>The folder of pando's local cache.</summary>
    public static string Cache
    {
        get
        {
            if (ReadVariable("PANDO_CACHE_DIR") is { } chosenFolder)
                return Path.GetFullPath(chosenFolder);

            var cacheHome = ReadVariable("XDG_CACHE_HOME")
                ?? ReadWindowsVariable("LOCALAPPDATA")
                ?? Path.Join(Home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache");
            return Path.Join(cacheHome, "pando");
        }
    }

    private static string? ReadWindowsVariable(string name) => OperatingSystem.IsWindows() ? ReadVariable(name) : null;

    /// <summary>An empty environment variable counts as unset.</summary>
    private static string? ReadVariable(string name)
    {
        var value = Environment.GetEnvironmentVariable(name);
        return string.IsNullOrEmpty(value) ? null : value;
    }
}
