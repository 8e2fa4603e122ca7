using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// The part of a workspace's root <c>package.json</c> that matters to one member: the root's tools and their settings,
/// but not its member list. The root's scripts count only if the member runs one of them.
/// </summary>
internal sealed partial class RootManifestSlice(NodePackage package) : FileSlice(GetRootManifestPath(package))
{
    /// <summary>These fields describe only the root itself.</summary>
    private static readonly string[] IgnoredFields =
    [
        "name",
        "version",
        "description",
        "private",
        "author",
        "license",
        "keywords",
        "repository",
        "homepage",
        "bugs",
    ];

    public override IEnumerable<string> Identity => [package.Installation.Lockfile?.Value ?? "", $"{RunsRootScript}"];

    private bool RunsRootScript => package.Manifest.Scripts.Values.Any(script => RootScriptCall().IsMatch(script));

    /// <summary>A lockfile shows exactly which packages an override affects, so overrides then need no hash.</summary>
    private bool HasLockfile => package.Installation.Lockfile is not null;

    public override KeyParts Read(FileVersion version) => version.ReadSlice(Parse, AddParts);

    private static WorkspacePath GetRootManifestPath(NodePackage package) =>
        package.Installation.Manifest?.Path ?? package.Installation.Folder.Child(PackageJson.FileName);

    /// <summary>Turns a value into a series of texts for hashing. One key of the outermost object is skipped.</summary>
    private static IEnumerable<string> Flatten(JsonElement value, string skippedKey = "")
    {
        switch (value.ValueKind)
        {
            case JsonValueKind.Object:
                var members = value.Members.Where(member => member.Name != skippedKey);
                return ["{", .. members.SelectMany(member => Flatten(member.Value).Prepend(member.Name)), "}"];
            case JsonValueKind.Array:
                return ["[", .. value.Items.SelectMany(item => Flatten(item)), "]"];
            default:
                return [value.GetRawText()];
        }
    }

    /// <summary>
    /// Matches a command that makes the package manager run a script of the root, such as <c>pnpm -w run lint</c> or
    /// <c>yarn g:lint</c>. In the pattern, <c>(?(pnpm)-w|(?!))</c> matches <c>-w</c> after pnpm, and otherwise fails.
    /// </summary>
    [GeneratedRegex(
        """
            # The package manager, and the rest of the command before any " -- ".
            \b(?:(?<pnpm>pnpm)|npm|yarn|run)\b (?:(?!\ --\ )[^&|;])* \s

            # An option that selects the root or a folder above. Only for pnpm does -w mean the root.
            (?: (?(pnpm)-w|(?!)) | --workspace-root | -T | --top-level | (?:-C|--prefix|--cwd|--dir)[ =]\.\.\S* )
            (?:\s|$)

            # Yarn runs a script with a colon in its name from any package. By convention, the root's start with "g:".
            | \b(?:yarn|run)\ g:
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex RootScriptCall();

    private void AddParts(JsonDocument manifest, KeyParts parts)
    {
        // IsInput drops the top-level overrides. pnpm keeps its own one level down, in the "pnpm" field.
        var skippedKey = HasLockfile ? "overrides" : "";
        var fields = manifest.RootElement.Members.Where(IsInput).OrderBy(field => field.Name, StringComparer.Ordinal);
        foreach (var field in fields)
            parts.AddSecret(KeyPartKind.Setting, $"{field.Name} in {File}", Flatten(field.Value, skippedKey));
    }

    private bool IsInput(JsonProperty field) =>
        field.Name switch
        {
            "scripts" => RunsRootScript,
            "overrides" or "resolutions" => !HasLockfile,

            // As an object, it can hold settings beside the member list.
            "workspaces" => field.Value.ValueKind != JsonValueKind.Array,
            var name => !IgnoredFields.Contains(name),
        };

    private JsonDocument Parse(byte[] content)
    {
        try
        {
            return ManifestFormats.Parse(File, content);
        }
        catch (JsonException error)
        {
            throw new FormatException($"line {error.LineNumber + 1} is not valid JSON");
        }
        catch (UsageException)
        {
            throw new FormatException("it is not valid YAML");
        }
    }
}
