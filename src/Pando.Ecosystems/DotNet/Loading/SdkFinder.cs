using System.Runtime.InteropServices;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Loading;

internal sealed class SdkException(string message) : Exception(message);

/// <summary>Finds the SDK that <c>dotnet</c> would use in a folder, by asking its own resolver, which takes no process.</summary>
internal sealed unsafe class SdkFinder
{
    private const string Download = "https://dot.net/download";

    [ThreadStatic]
    private static string? _resolved;

    private readonly Dictionary<string, string?> _globalFiles = [];
    private readonly Dictionary<string, Sdk?> _sdks = [];
    private readonly Lazy<string?> _host = new(() =>
        ProgramPath.Find("dotnet") is { } found ? Path.GetFullPath(found) : null
    );

    /// <summary>The nearest <c>global.json</c> at or above a folder.</summary>
    public string? GlobalFile(string? folder)
    {
        if (folder is null)
            return null;
        if (!_globalFiles.TryGetValue(folder, out var file))
        {
            _globalFiles[folder] = file =
                Path.Join(folder, "global.json") is var own && File.Exists(own)
                    ? own
                    : GlobalFile(Path.GetDirectoryName(folder));
        }
        return file;
    }

    /// <exception cref="SdkException">There is none that fits.</exception>
    public Sdk For(string folder)
    {
        var host = _host.Value
            ?? throw new SdkException(
                $"there are .NET projects here, but no 'dotnet' on PATH. Install the .NET SDK from {Download}."
            );
        var file = GlobalFile(folder);
        var asked = Path.GetDirectoryName(file) ?? Path.GetPathRoot(folder)!;
        if (!_sdks.TryGetValue(asked, out var sdk))
            _sdks[asked] = sdk = Resolve(host, asked);
        return sdk
            ?? throw new SdkException(
                file is null
                    ? $"{host} has no SDK. Install one from {Download}."
                    : $"no installed .NET SDK fits {file}{WantedVersion(file)}. Install it from {Download}, or change that file; 'dotnet --list-sdks' shows what is installed."
            );
    }

    /// <summary>The SDK whose MSBuild evaluates a project: its own, or the newest where that is too old.</summary>
    /// <exception cref="SdkException">None is new enough.</exception>
    public Sdk WorkerFor(Sdk sdk) =>
        sdk.CanHostWorker ? sdk
        : For(Path.GetPathRoot(sdk.Folder)!) is { CanHostWorker: true } newest ? newest
        : throw new SdkException(
            $"reading .NET projects takes the .NET 8 SDK or a later one, beside {sdk.Version}. Install it from {Download}."
        );

    private static string WantedVersion(string file)
    {
        try
        {
            using var json = TextFile.ParseJson(File.ReadAllBytes(file));
            return json.RootElement.Get("sdk").Get("version").Text is { } version ? $", which asks for {version}" : "";
        }
        catch (System.Text.Json.JsonException)
        {
            return ", which is not valid JSON";
        }
    }

    private static Sdk? Resolve(string host, string folder)
    {
        var real = Disk.RealPath(host);
        var resolvers = Path.Join(Path.GetDirectoryName(real), "host", "fxr");
        var newest = Disk.List(resolvers)
            .MaxBy(entry => Version.TryParse(entry.Name.Split('-')[0], out var version) ? version : null)
            .Name;
        var library =
            OperatingSystem.IsWindows() ? "hostfxr.dll"
            : OperatingSystem.IsMacOS() ? "libhostfxr.dylib"
            : "libhostfxr.so";
        if (newest is null || !NativeLibrary.TryLoad(Path.Join(resolvers, newest, library), out var resolver))
            return AskHost(host, folder);

        var quieten = (delegate* unmanaged<delegate* unmanaged<nint, void>, nint>)
            NativeLibrary.GetExport(resolver, "hostfxr_set_error_writer");
        var resolve = (delegate* unmanaged<nint, nint, int, delegate* unmanaged<int, nint, void>, int>)
            NativeLibrary.GetExport(resolver, "hostfxr_resolve_sdk2");
        var (hostFolder, workingFolder) = (
            Marshal.StringToCoTaskMemAuto(Path.GetDirectoryName(real)),
            Marshal.StringToCoTaskMemAuto(folder)
        );
        _resolved = null;
        quieten(&Ignore);

        // When none fits, the resolver prints those that are installed.
        NativeOutput.Muting(() => resolve(hostFolder, workingFolder, 0, &Receive));
        Marshal.FreeCoTaskMem(hostFolder);
        Marshal.FreeCoTaskMem(workingFolder);
        return _resolved is null ? null : new(HostOf(_resolved) ?? real, Path.TrimEndingDirectorySeparator(_resolved));
    }

    /// <summary>For a <c>dotnet</c> that is a launcher, as those of snap and of version managers are.</summary>
    private static Sdk? AskHost(string host, string folder)
    {
        if (new Command([host, "--version"], folder).Capture() is not { ExitCode: 0, Text: var version })
            return null;
        var line = new Command([host, "--list-sdks"], folder)
            .Capture()
            .Text.Split('\n')
            .FirstOrDefault(line => line.StartsWith(version + " [", StringComparison.Ordinal));
        return line is null ? null : new(host, Path.Join(line.TrimEnd()[(version.Length + 2)..^1], version));
    }

    /// <summary>A <c>global.json</c> may name an installation other than the one on PATH.</summary>
    private static string? HostOf(string sdk) =>
        Path.GetFullPath(Path.Join(sdk, "..", "..", OperatingSystem.IsWindows() ? "dotnet.exe" : "dotnet")) is var host
        && File.Exists(host)
            ? host
            : null;

    [UnmanagedCallersOnly]
    private static void Receive(int key, nint value)
    {
        if (key == 0)
            _resolved = Marshal.PtrToStringAuto(value);
    }

    [UnmanagedCallersOnly]
    private static void Ignore(nint _) { }
}
