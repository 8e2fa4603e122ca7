using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>What the root <c>package.json</c> says to every member: its tools and their settings, but not its scripts or its list of members.</summary>
internal sealed partial class RootManifest(NodePackage package)
    : FileSlice(package.Installation.Manifest?.Path ?? package.Installation.Folder.Child(PackageJson.FileName))
{
    private static readonly string[] OwnBusiness =
    [
        "name",
        "version",
        "description",
        "private",
        "scripts",
        "author",
        "license",
        "keywords",
        "repository",
        "homepage",
        "bugs",
    ];

    public override IEnumerable<string> Choice => [package.Installation.Lockfile?.Value ?? "", $"{CallsRoot}"];

    private bool CallsRoot => package.Manifest.Scripts.Values.Any(script => RootCall().IsMatch(script));

    public override KeyParts Read(FileVersion version) => version.Read(Parse, (json, parts) =>
        {
            foreach (
                var field in json
                    .RootElement.Members.Where(field =>
                        !OwnBusiness.Contains(field.Name) || (field.Name == "scripts" && CallsRoot)
                    )
                    .OrderBy(field => field.Name, StringComparer.Ordinal)
            )
            {
                // A lockfile shows exactly whom an override reaches.
                var isMemberList = field is { Name: "workspaces", Value.ValueKind: JsonValueKind.Array };
                if (
                    !isMemberList
                    && (package.Installation.Lockfile is null || field.Name is not ("overrides" or "resolutions"))
                )
                {
                    parts.AddSecret(
                        PartKind.Setting,
                        $"{field.Name} in {File}",
                        Flatten(field.Value, skipped: package.Installation.Lockfile is null ? "" : "overrides")
                    );
                }
            }
        });

    private static IEnumerable<string> Flatten(JsonElement value, string skipped = "") =>
        value.ValueKind switch
        {
            JsonValueKind.Object =>
            [
                "{",
                .. value
                    .Members.Where(member => member.Name != skipped)
                    .SelectMany(member => Flatten(member.Value).Prepend(member.Name)),
                "}",
            ],
            JsonValueKind.Array => ["[", .. value.Items.SelectMany(item => Flatten(item)), "]"],
            _ => [value.GetRawText()],
        };

    /// <summary>Yarn runs a script with a colon in its name wherever it is.</summary>
    [GeneratedRegex(
        @"\b(?:(?<pnpm>pnpm)|npm|yarn|run)\b(?:(?! -- )[^&|;])*\s(?:(?(pnpm)-w|(?!))|--workspace-root|-T|--top-level|(?:-C|--prefix|--cwd|--dir)[ =]\.\.\S*)(?:\s|$)|\b(?:yarn|run) g:"
    )]
    private static partial Regex RootCall();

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

/// <summary>One package's share of <c>pnpm-workspace.yaml</c>: the catalog entries that it or the root uses, and pnpm's settings.</summary>
internal sealed class PnpmSettings(NodePackage package)
    : FileSlice(package.Installation.Folder.Child(Installation.PnpmFile))
{
    private IEnumerable<KeyValuePair<string, string>> Used =>
        package
            .Manifest.Dependencies.Concat(package.Installation.Manifest?.Dependencies ?? [])
            .Where(pair => pair.Value.StartsWith("catalog:", StringComparison.Ordinal))
            .Distinct();

    public override IEnumerable<string> Choice =>
        Used.Select(pair => $"{pair.Key} {pair.Value}").Append(package.Installation.Lockfile?.Value ?? "");

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content => Lockfiles.Lockfile.ParseYaml(content).LastOrDefault() ?? new ScalarNode(null!, null),
            (settings, parts) =>
            {
                foreach (var (name, range) in Used)
                {
                    parts.AddPlain(
                        PartKind.Package,
                        $"{name} in the catalog",
                        Installation.Catalog(settings, name, range) ?? ""
                    );
                }

                var isLocked = package.Installation.Lockfile is not null;
                foreach (
                    var entry in settings.Entries.Where(entry =>
                        entry.Key is not ("packages" or "catalog" or "catalogs")
                        && !(isLocked && entry.Key is "overrides" or "patchedDependencies")
                    )
                )
                {
                    parts.Add(PartKind.Setting, $"{entry.Key} in {File}", Digest.Of(entry.Value.Flatten()));
                }
            }
        );
}
