using System.Text.Json;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>Finds the SDK that <c>dotnet</c> would use in a folder, and remembers the answers.</summary>
internal sealed class SdkFinder
{
    private const string DownloadUrl = "https://dot.net/download";

    private readonly Dictionary<string, string?> _globalJsonByFolder = [];
    private readonly Dictionary<string, Sdk?> _sdkByFolder = [];
    private readonly Lazy<string?> _dotNetProgram = new(FindDotNetProgram);

    /// <summary>The full path of the nearest <c>global.json</c> at or above a folder.</summary>
    public string? FindGlobalJson(string? folder)
    {
        if (folder is null)
            return null;
        if (_globalJsonByFolder.TryGetValue(folder, out var cached))
            return cached;

        var candidate = Path.Join(folder, "global.json");
        var file = File.Exists(candidate) ? candidate : FindGlobalJson(Path.GetDirectoryName(folder));
        _globalJsonByFolder[folder] = file;
        return file;
    }

    /// <exception cref="SdkException">No installed SDK fits.</exception>
    public Sdk FindSdk(string folder)
    {
        if (_dotNetProgram.Value is not { } dotNetProgram)
        {
            throw new SdkException(
                $"there are .NET projects here, but no 'dotnet' on PATH. Install the .NET SDK from {DownloadUrl}."
            );
        }

        // All the folders under one global.json get the same SDK, and so do all those under none.
        var globalJson = FindGlobalJson(folder);
        var decidingFolder = Path.GetDirectoryName(globalJson) ?? Path.GetPathRoot(folder)!;
        if (!_sdkByFolder.TryGetValue(decidingFolder, out var sdk))
        {
            sdk = SdkResolver.Resolve(dotNetProgram, decidingFolder);
            _sdkByFolder[decidingFolder] = sdk;
        }

        return sdk ?? throw new SdkException(ExplainMissingSdk(dotNetProgram, globalJson));
    }

    /// <summary>The SDK whose MSBuild evaluates a project: its own, or the newest if its own is too old.</summary>
    /// <exception cref="SdkException">No installed SDK is new enough.</exception>
    public Sdk FindWorkerSdk(Sdk projectSdk)
    {
        if (projectSdk.CanHostWorker)
            return projectSdk;

        // At the root of the file system there is normally no global.json, so dotnet picks the newest SDK.
        var newest = FindSdk(Path.GetPathRoot(projectSdk.Folder)!);
        if (newest.CanHostWorker)
            return newest;

        throw new SdkException(
            $"reading .NET projects takes the .NET 8 SDK or a later one, beside {projectSdk.Version}. "
                + $"Install it from {DownloadUrl}."
        );
    }

    private static string? FindDotNetProgram() =>
        ProgramPath.Find("dotnet") is { } path ? Path.GetFullPath(path) : null;

    private static string ExplainMissingSdk(string dotNetProgram, string? globalJson)
    {
        if (globalJson is null)
            return $"{dotNetProgram} has no SDK. Install one from {DownloadUrl}.";

        return $"no installed .NET SDK fits {globalJson}{DescribeRequestedVersion(globalJson)}. "
            + $"Install it from {DownloadUrl}, or change that file; 'dotnet --list-sdks' shows what is installed.";
    }

    private static string DescribeRequestedVersion(string globalJson)
    {
        try
        {
            using var json = TextFile.ParseJson(File.ReadAllBytes(globalJson));
            var version = json.RootElement.Get("sdk").Get("version").Text;
            return version is null ? "" : $", which asks for {version}";
        }
        catch (JsonException)
        {
            return ", which is not valid JSON";
        }
    }
}
