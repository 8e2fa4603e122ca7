using Pando.Platform.Processes;

namespace Pando.Platform.Observing;

/// <summary>
/// The base of a Linux system: its standard utilities, the libraries that those load, and the files that describe the
/// machine. They differ on every machine and in every container, so counting them would make every shared entry miss.
/// </summary>
internal static class SystemFiles
{
    private static readonly string[] Folders =
    [
        "/run/",
        "/var/run/",
        "/var/cache/",
        "/var/log/",
        "/usr/lib/locale/",
        "/usr/share/locale/",
        "/usr/share/locale-langpack/",
        "/usr/share/terminfo/",
        "/usr/lib/terminfo/",
        "/lib/terminfo/",
        "/etc/terminfo/",
        "/etc/selinux/",
        "/etc/ssl/",
        "/etc/pki/",
        "/usr/lib/ssl/",
        "/usr/share/ca-certificates/",
        "/etc/ld.so.",
        "/etc/ld-musl-",
    ];

    private static readonly HashSet<string> MachineFiles =
    [
        "/etc/gai.conf",
        "/etc/group",
        "/etc/host.conf",
        "/etc/hostname",
        "/etc/hosts",
        "/etc/locale.alias",
        "/etc/machine-id",
        "/etc/mtab",
        "/etc/nsswitch.conf",
        "/etc/passwd",
        "/etc/resolv.conf",
    ];

    /// <summary>Links that join the system's folders on most distributions, but not on all.</summary>
    private static readonly HashSet<string> FolderLinks = ["/bin", "/sbin", "/lib", "/lib64", "/var/run"];

    private static readonly string[] LibraryFolders = ["/lib/", "/lib64/", "/usr/lib/", "/usr/lib64/"];

    private static readonly HashSet<string> Libraries =
    [
        "libacl",
        "libattr",
        "libc",
        "libcap",
        "libdl",
        "libgcc_s",
        "libm",
        "libpcre2-8",
        "libpthread",
        "libresolv",
        "librt",
        "libselinux",
        "libstdc++",
        "libtinfo",
        "libutil",
    ];

    /// <param name="fullPath">A path with no link above its last name.</param>
    public static bool Contains(string fullPath) =>
        MachineFiles.Contains(fullPath)
        || FolderLinks.Contains(fullPath)
        || StartsWithAny(fullPath, Folders)
        || IsUtility(fullPath)
        || (StartsWithAny(fullPath, LibraryFolders) && IsBaseLibrary(fullPath));

    private static bool StartsWithAny(string path, string[] starts) =>
        Array.Exists(starts, start => path.StartsWith(start, StringComparison.Ordinal));

    private static bool IsUtility(string fullPath)
    {
        var name = Path.GetFileName(fullPath);
        var isUtility = SystemPrograms.Contains(name) || name is "dash" or "busybox" or "coreutils";
        return isUtility && Path.GetDirectoryName(fullPath) is "/usr/bin" or "/bin";
    }

    private static bool IsBaseLibrary(string fullPath)
    {
        var name = Path.GetFileName(fullPath);
        return Libraries.Contains(name.Split('.')[0])
            || StartsWithAny(name, ["ld-linux", "ld-musl", "libnss_"])
            || fullPath.Contains("/gconv/", StringComparison.Ordinal);
    }
}
