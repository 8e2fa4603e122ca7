namespace Pando.Platform;

/// <summary>Where each system keeps a user's settings and caches.</summary>
internal static class UserFolders
{
    public static string Home =>
        Variable(OperatingSystem.IsWindows() ? "USERPROFILE" : "HOME")
        ?? (
            Environment.GetFolderPath(Environment.SpecialFolder.UserProfile) is { Length: > 0 } profile
                ? profile
                : Path.GetTempPath()
        );

    public static string Config =>
        Path.Join(
            Variable("XDG_CONFIG_HOME")
                ?? (OperatingSystem.IsWindows() ? Variable("APPDATA") : null)
                ?? Path.Join(Home, ".config"),
            "pando"
        );

    public static string Cache =>
        Variable("PANDO_CACHE_DIR") is { } moved
            ? Path.GetFullPath(moved)
            : Path.Join(
                Variable("XDG_CACHE_HOME")
                    ?? (OperatingSystem.IsWindows() ? Variable("LOCALAPPDATA") : null)
                    ?? Path.Join(Home, OperatingSystem.IsMacOS() ? "Library/Caches" : ".cache"),
                "pando"
            );

    private static string? Variable(string name) =>
        Environment.GetEnvironmentVariable(name) is { Length: > 0 } value ? value : null;
}
