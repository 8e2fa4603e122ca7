using System.Text;
using Pando.Ecosystems.Common;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Cargo;

/// <summary>Asks cargo about a workspace's own packages, which takes no network and writes no lockfile.</summary>
internal sealed class CargoMetadata(EcosystemContext context, ToolOutputCache answers)
{
    private static readonly string[] Variables = ["CARGO_TARGET_DIR", "CARGO_BUILD_TARGET_DIR", "CARGO_HOME"];

    /// <summary>Its JSON, or else why there is none.</summary>
    /// <param name="manifest">The workspace's.</param>
    /// <param name="all">Every manifest, since a new one may match a pattern of members.</param>
    /// <param name="settings">The files that configure cargo there.</param>
    public (string? Json, string? Problem) Of(
        WorkspacePath manifest,
        IEnumerable<WorkspacePath> all,
        IEnumerable<WorkspacePath> settings
    )
    {
        var root = context.Checkout.Root;
        var (path, below) = (
            root.Absolute(manifest),
            all.Where(other => manifest.IsOutside || manifest.Parent.Holds(other)).Order().ToList()
        );
        var circumstances = string.Join('\n', below);
        if (answers.Find(path, circumstances) is { } known)
            return (known, null);

        using var measured = context.Checkout.Timeline.Measure("ask cargo");
        context.Checkout.Notices.Debug($"asking cargo about {manifest}");
        var variables = context.Variables.With(("RUSTUP_AUTO_INSTALL", "0"), ("CARGO_TERM_COLOR", "never"));
        var started = FileStamp.Now;
        try
        {
            var answer = new Command(
                ["cargo", "metadata", "--no-deps", "--offline", "--format-version", "1", "--manifest-path", path],
                root.Absolute(manifest.Parent),
                variables
            ).Capture();
            if (answer.ExitCode != 0)
            {
                return (
                    null,
                    $"cargo cannot read {manifest}: {answer.Errors.Replace(root.Folder + Path.DirectorySeparatorChar, "")}"
                );
            }
            using var json = TextFile.ParseJson(Encoding.UTF8.GetBytes(answer.Text));
            var members = json
                .RootElement.Get("packages")
                .Items.Select(package => package.Get("manifest_path").Text)
                .OfType<string>();
            answers.Keep(
                path,
                circumstances,
                answer.Text,
                ([.. below.Concat(settings).Select(root.Absolute).Union(members.Append(path))], Variables),
                started
            );
            return (answer.Text, null);
        }
        catch (Exception error) when (error is StartException or System.Text.Json.JsonException)
        {
            return (null, $"cargo cannot read {manifest}: {error.Message}");
        }
    }
}
