using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Features.Init;

/// <summary>
/// How a CI pipeline installs pando: as a local .NET tool if the workspace's tool manifest lists it, and otherwise as a
/// global one.
/// </summary>
/// <param name="Script">The lines that install it, from the workspace's folder.</param>
/// <param name="Command">The command that starts it once it is installed.</param>
internal sealed record ToolInstall(string[] Script, string Command)
{
    /// <summary>Shell text that adds a NuGet source if the pipeline's variable <c>PANDO_FEED</c> is set.</summary>
    private const string FeedOption = "${PANDO_FEED:+--add-source \"$PANDO_FEED\"}";

    private static readonly string[] Manifests = [".config/dotnet-tools.json", "dotnet-tools.json"];

    public static ToolInstall Choose(Checkout checkout)
    {
        var localVersion = Manifests
            .Select(manifest => ReadLocalVersion(checkout.Root.ToAbsolute(new WorkspacePath(manifest))))
            .FirstOrDefault(version => version is not null);
        var quotedVersion = Shell.QuoteForSh(localVersion ?? PandoBuild.Version);
        var globalInstall = $"dotnet tool install --global pando --version {quotedVersion} {FeedOption}";

        // An SDK that cannot install pando cannot start it as a local tool either.
        if (SdkPin.FindForRoot(checkout) is { CanInstallPando: false })
            return new ToolInstall(RunWithNewestSdk(globalInstall), Command: "pando");

        if (localVersion is null)
            return new ToolInstall([globalInstall], Command: "pando");

        return new ToolInstall([$"dotnet tool restore {FeedOption}"], Command: "dotnet pando");
    }

    /// <summary>
    /// Shell lines that run the command in a temporary folder whose empty <c>global.json</c> hides the pinned SDK. The
    /// folder is in the workspace, so that the repository's NuGet.config applies.
    /// </summary>
    private static string[] RunWithNewestSdk(string command) =>
        [
            "# Installing pando takes the .NET 10 SDK. An empty global.json lifts the pin for that one command.",
            "unpinned=$(mktemp -d \"$PWD/.pando-install.XXXXXX\")",
            "echo '{}' > \"$unpinned/global.json\"",
            "if [ -d \"${PANDO_FEED:-}\" ]; then PANDO_FEED=$(realpath \"$PANDO_FEED\"); fi",
            $"(cd \"$unpinned\" && {command})",
            "rm -r \"$unpinned\"",
        ];

    /// <summary>
    /// The version of pando that a tool manifest lists, as in <c>{"tools": {"pando": {"version": "1.2.0"}}}</c>. Null
    /// if the file is missing, is not JSON, or does not list pando.
    /// </summary>
    private static string? ReadLocalVersion(string manifest)
    {
        if (!File.Exists(manifest))
            return null;

        try
        {
            using var json = TextFile.ParseJson(File.ReadAllBytes(manifest));
            var tool = json.RootElement.Get("tools").Get("pando");
            if (tool.ValueKind == JsonValueKind.Undefined)
                return null;

            return tool.Get("version").Text ?? PandoBuild.Version;
        }
        catch (JsonException)
        {
            return null;
        }
    }
}
