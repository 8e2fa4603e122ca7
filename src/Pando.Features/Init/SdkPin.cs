using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Init;

/// <summary>A <c>global.json</c> that asks for a .NET SDK, which a pipeline must therefore install.</summary>
/// <param name="File">Its path from the top of the repository.</param>
/// <param name="Version">An SDK's version, or a channel such as <c>9.0.x</c> where the file names no real SDK.</param>
/// <param name="IsInstallerReadable">
/// Whether every CI service's SDK installer can read the file itself. If not, the version is copied into the pipeline.
/// </param>
/// <param name="CanInstallPando">Whether the SDK that it selects is new enough to install pando as a tool.</param>
internal sealed partial record SdkPin(
    WorkspacePath File,
    string Version,
    bool IsInstallerReadable,
    bool CanInstallPando
)
{
    public const string FileName = "global.json";

    /// <summary>Older SDKs cannot install or run a tool that has a package for each platform.</summary>
    private const int OldestMajorForPando = 10;

    /// <summary>The pins of the workspace's folder and of its projects, the workspace's first.</summary>
    /// <exception cref="UsageException">One of them cannot be read.</exception>
    public static List<SdkPin> FindAll(Workspace workspace)
    {
        var folders = workspace.Projects.Select(project => project.Folder).Prepend(WorkspacePath.Root);
        var checkout = workspace.Checkout;
        var files = folders.Select(folder => FindNearestFile(checkout, folder)).OfType<WorkspacePath>().Distinct();
        return [.. files.Select(file => Read(checkout, file)).OfType<SdkPin>()];
    }

    /// <summary>The pin that applies in the workspace's folder, if any.</summary>
    public static SdkPin? FindForRoot(Checkout checkout) =>
        FindNearestFile(checkout, WorkspacePath.Root) is { } file ? Read(checkout, file) : null;

    /// <summary>
    /// The nearest <c>global.json</c> at or above the folder, as a path from the top of the repository. A file above
    /// the repository, or one that git ignores, does not count, because a clone lacks it.
    /// </summary>
    private static WorkspacePath? FindNearestFile(Checkout checkout, WorkspacePath folder)
    {
        var start = checkout.RepositoryRoot.ToRelative(checkout.Root.ToAbsolute(folder));
        for (var current = start; !current.IsOutside; current = current.Parent)
        {
            var file = current.Child(FileName);
            if (Path.Exists(checkout.RepositoryRoot.ToAbsolute(file)) && !IsIgnored(checkout, file))
                return file;
        }

        return null;
    }

    private static bool IsIgnored(Checkout checkout, WorkspacePath file)
    {
        var inWorkspace = checkout.Root.ToRelative(checkout.RepositoryRoot.ToAbsolute(file));

        // Outside the workspace only git knows. check-ignore fails, which gives null, for a file that is not ignored.
        return inWorkspace.IsOutside
            ? checkout.Git?.TryQuery("check-ignore", "--quiet", "--", file.Value) is not null
            : !checkout.Sources.Listing.Contains(inWorkspace);
    }

    private static SdkPin? Read(Checkout checkout, WorkspacePath file) =>
        Parse(file, System.IO.File.ReadAllBytes(checkout.RepositoryRoot.ToAbsolute(file)));

    /// <summary>Parses a <c>global.json</c>. Null if it names no version, and so accepts any SDK.</summary>
    /// <exception cref="UsageException">The file is not JSON, or its version is malformed.</exception>
    public static SdkPin? Parse(WorkspacePath file, byte[] bytes)
    {
        using var json = ParseJson(file, bytes);
        var sdk = json.RootElement.Get("sdk");
        if (sdk.Get("version").Text is not { } versionText)
            return null;

        var version = VersionPattern().Match(versionText);
        if (!version.Success)
        {
            throw new UsageException(
                $"{file} asks for the SDK '{versionText}', which no pipeline can install. "
                    + "Give a version such as 10.0.100."
            );
        }

        var major = int.Parse(version.Groups["major"].Value, CultureInfo.InvariantCulture);
        var takesNewest = "latestMajor".Equals(sdk.Get("rollForward").Text, StringComparison.OrdinalIgnoreCase);
        var isRealSdk = version.Groups["patch"].Success;
        return new SdkPin(
            file,
            Version: isRealSdk ? versionText : $"{version.Groups["channel"].Value}.x",
            IsInstallerReadable: isRealSdk && IsPlainJson(bytes),
            CanInstallPando: major >= OldestMajorForPando || takesNewest
        );
    }

    private static JsonDocument ParseJson(WorkspacePath file, byte[] bytes)
    {
        try
        {
            return TextFile.ParseJson(bytes);
        }
        catch (JsonException error)
        {
            throw new UsageException(
                $"{file}:{error.LineNumber + 1}: this is not valid JSON. {TextFile.DescribeJsonError(error)} "
                    + "Mend it, so that the pipeline can install the SDK that it asks for."
            );
        }
    }

    /// <summary>Installers trip over a byte order mark, comments, or another key before <c>sdk</c>.</summary>
    private static bool IsPlainJson(byte[] bytes)
    {
        if (bytes is not [(byte)'{', ..])
            return false;

        try
        {
            using var strict = JsonDocument.Parse(bytes);
            return strict.RootElement.Members.First().NameEquals("sdk");
        }
        catch (JsonException)
        {
            return false;
        }
    }

    /// <summary>The third number of a real SDK has three digits. People also write 8.0.0, to mean any of 8.0.</summary>
    [GeneratedRegex(
        @"\A(?<channel>(?<major>[0-9]{1,4})\.[0-9]+)" + @"(\.(?<patch>[0-9]{3})(-[0-9A-Za-z.-]+)?|\.[0-9x*]+)?\z"
    )]
    private static partial Regex VersionPattern();
}
