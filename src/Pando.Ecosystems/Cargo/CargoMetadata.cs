using System.Text;
using System.Text.Json;
using Pando.Ecosystems.Common;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>Runs <c>cargo metadata</c> for a workspace's own packages. That needs no network or lockfile.</summary>
internal sealed class CargoMetadata(EcosystemContext context, ToolOutputCache cache)
{
    /// <summary>The environment variables that change what it prints.</summary>
    private static readonly string[] Variables = ["CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR", "CARGO_HOME"];

    private WorkspaceRoot Root => context.Checkout.Root;

    /// <summary>Gives the workspace's metadata, from the cache if that is up to date, or else from cargo.</summary>
    /// <param name="manifest">The workspace's manifest.</param>
    /// <param name="allManifests">
    /// Every <c>Cargo.toml</c> that pando found. A new one may match a pattern in <c>members</c>, and so change the
    /// result.
    /// </param>
    /// <param name="settingsFiles">The files that may configure cargo in the workspace's folder.</param>
    public Result Query(
        WorkspacePath manifest,
        IEnumerable<WorkspacePath> allManifests,
        IEnumerable<WorkspacePath> settingsFiles
    )
    {
        var fullPath = Root.ToAbsolute(manifest);

        // For a workspace outside pando's root, every manifest counts. For any other, those under its folder do.
        var possibleMembers = allManifests
            .Where(other => manifest.IsOutside || manifest.Parent.Contains(other))
            .Order()
            .ToList();
        var extraKey = string.Join('\n', possibleMembers);
        if (cache.Find(fullPath, extraKey) is { } cachedJson)
            return new Result(cachedJson, Problem: null);

        using var timing = context.Checkout.Timeline.Measure("ask cargo");
        context.Checkout.Notices.Debug($"asking cargo about {manifest}");
        var startTime = FileStamp.Now;
        try
        {
            var process = RunCargo(manifest);
            if (process.ExitCode != 0)
                return CreateFailure(manifest, process.Errors.Replace(Root.Folder + Path.DirectorySeparatorChar, ""));

            var json = process.Text;
            var members = ParseMemberManifests(json).Append(fullPath);
            var filesRead = possibleMembers.Concat(settingsFiles).Select(Root.ToAbsolute).Union(members);
            cache.Add(fullPath, extraKey, new ToolOutput(json, [.. filesRead], Variables), startTime);
            return new Result(json, Problem: null);
        }
        catch (Exception error) when (error is ProcessStartException or JsonException)
        {
            return CreateFailure(manifest, error.Message);
        }
    }

    private static Result CreateFailure(WorkspacePath manifest, string reason) =>
        new(Json: null, $"cargo cannot read {manifest}: {reason}");

    private static List<string> ParseMemberManifests(string json)
    {
        using var document = TextFile.ParseJson(Encoding.UTF8.GetBytes(json));
        var packages = document.RootElement.Get("packages").Items;
        return [.. packages.Select(package => package.Get("manifest_path").Text).OfType<string>()];
    }

    private ProcessResult RunCargo(WorkspacePath manifest)
    {
        var fullPath = Root.ToAbsolute(manifest);
        string[] argv =
        [
            "cargo",
            "metadata",
            "--no-deps",
            "--offline",
            "--format-version",
            "1",
            "--manifest-path",
            fullPath,
        ];

        // rustup must not download a toolchain just for this, and an error message must be free of colour codes.
        var variables = context.Variables.WithChanges(("RUSTUP_AUTO_INSTALL", "0"), ("CARGO_TERM_COLOR", "never"));
        return new Command(argv, Root.ToAbsolute(manifest.Parent), variables).Capture();
    }

    /// <summary>The JSON that cargo printed, or else why there is none.</summary>
    public sealed record Result(string? Json, string? Problem);
}
