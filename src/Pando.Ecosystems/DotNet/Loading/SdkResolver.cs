using System.Runtime.InteropServices;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// Asks <c>dotnet</c> which SDK it would use in a folder. It calls hostfxr, the native library in which <c>dotnet</c>
/// decides that, because this needs no process.
/// </summary>
internal static unsafe class SdkResolver
{
    /// <summary>hostfxr reports several values. This key marks the SDK's folder.</summary>
    private const int SdkFolderKey = 0;

    private const int NoFlags = 0;

    /// <summary>hostfxr's callback carries no state, so it leaves its result here.</summary>
    [ThreadStatic]
    private static string? _resolvedFolder;

    private static string LibraryName
    {
        get
        {
            if (OperatingSystem.IsWindows())
                return "hostfxr.dll";

            return OperatingSystem.IsMacOS() ? "libhostfxr.dylib" : "libhostfxr.so";
        }
    }

    /// <param name="host">The full path of the <c>dotnet</c> program.</param>
    /// <param name="folder">The folder in which it would run.</param>
    /// <returns>Null if no installed SDK fits.</returns>
    public static Sdk? Resolve(string host, string folder)
    {
        var realHost = Disk.GetRealPath(host);
        var homebrewFolder = OperatingSystem.IsMacOS() ? FindHomebrewInstallation(realHost) : null;
        var installFolder = homebrewFolder ?? Path.GetDirectoryName(realHost);
        var libraryPath = FindNewestLibrary(installFolder);
        if (libraryPath is null || !NativeLibrary.TryLoad(libraryPath, out var library))
            return ResolveByRunningHost(host, folder);

        var sdkFolder = CallLibrary(library, installFolder, folder);
        if (sdkFolder is null)
            return null;

        // Homebrew's script sets the environment that its installation needs, so it stays the host.
        var isFromHomebrew = homebrewFolder is not null && FullPaths.IsAtOrUnder(sdkFolder, homebrewFolder);
        var sdkHost = isFromHomebrew ? null : FindHostOfSdk(sdkFolder);
        return new Sdk(sdkHost ?? realHost, Path.TrimEndingDirectorySeparator(sdkFolder));
    }

    /// <summary>
    /// Homebrew's <c>bin/dotnet</c> is a script, and the installation is in <c>libexec</c> beside <c>bin</c>. Null for
    /// any other layout.
    /// </summary>
    public static string? FindHomebrewInstallation(string realHost)
    {
        var hostFolder = Path.GetDirectoryName(realHost);
        var libexec = Path.Join(Path.GetDirectoryName(hostFolder), "libexec");
        return FindNewestLibrary(hostFolder) is null && FindNewestLibrary(libexec) is not null ? libexec : null;
    }

    /// <summary>
    /// The path of the newest hostfxr in a .NET installation. Null if the folder has none, as when <c>dotnet</c> is
    /// only a launcher.
    /// </summary>
    public static string? FindNewestLibrary(string? installFolder)
    {
        var versionsFolder = Path.Join(installFolder, "host", "fxr");
        var newestVersion = Disk.List(versionsFolder).Select(entry => entry.Name).MaxBy(ParseVersion);
        return newestVersion is null ? null : Path.Join(versionsFolder, newestVersion, LibraryName);
    }

    /// <summary>Reads a version without its prerelease label.</summary>
    private static Version? ParseVersion(string text) =>
        Version.TryParse(text.Split('-')[0], out var version) ? version : null;

    /// <summary>Returns the SDK's folder, or null if no SDK fits.</summary>
    private static string? CallLibrary(nint library, string? installFolder, string workingFolder)
    {
        var setErrorWriter = (delegate* unmanaged<delegate* unmanaged<nint, void>, nint>)
            NativeLibrary.GetExport(library, "hostfxr_set_error_writer");
        var resolveSdk = (delegate* unmanaged<nint, nint, int, delegate* unmanaged<int, nint, void>, int>)
            NativeLibrary.GetExport(library, "hostfxr_resolve_sdk2");

        var nativeInstallFolder = Marshal.StringToCoTaskMemAuto(installFolder);
        var nativeWorkingFolder = Marshal.StringToCoTaskMemAuto(workingFolder);
        _resolvedFolder = null;
        setErrorWriter(&IgnoreError);

        // When no SDK fits, hostfxr prints the installed ones. It then reports no folder, so its status is not needed.
        NativeOutput.RunMuted(() => resolveSdk(nativeInstallFolder, nativeWorkingFolder, NoFlags, &ReceiveValue));

        Marshal.FreeCoTaskMem(nativeInstallFolder);
        Marshal.FreeCoTaskMem(nativeWorkingFolder);
        return _resolvedFolder;
    }

    /// <summary>For a <c>dotnet</c> that is only a launcher, as those of snap and of version managers are.</summary>
    private static Sdk? ResolveByRunningHost(string host, string folder)
    {
        var versionResult = new Command([host, "--version"], folder).Capture();
        if (versionResult.ExitCode != 0)
            return null;

        // Each line is like "8.0.100 [/usr/share/dotnet/sdk]".
        var version = versionResult.Text;
        var prefix = version + " [";
        var lines = new Command([host, "--list-sdks"], folder).Capture().Text.Split('\n');
        var sdkLine = lines.FirstOrDefault(line => line.StartsWith(prefix, StringComparison.Ordinal));
        if (sdkLine is null)
            return null;

        var sdksFolder = sdkLine.TrimEnd()[prefix.Length..^1];
        return new Sdk(host, Path.Join(sdksFolder, version));
    }

    /// <summary>
    /// The <c>dotnet</c> program of the installation that holds the SDK, or null. A <c>global.json</c> may name an
    /// installation other than the one on PATH.
    /// </summary>
    private static string? FindHostOfSdk(string sdkFolder)
    {
        var programName = OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet";
        var host = Path.GetFullPath(Path.Join(sdkFolder, "..", "..", programName));
        return File.Exists(host) ? host : null;
    }

    [UnmanagedCallersOnly]
    private static void ReceiveValue(int key, nint value)
    {
        if (key == SdkFolderKey)
            _resolvedFolder = Marshal.PtrToStringAuto(value);
    }

    [UnmanagedCallersOnly]
    private static void IgnoreError(nint _) { }
}
