using System.Text.Json;
using System.Text.Json.Nodes;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>
/// Rewrites the <c>package.json</c> of a packed archive for a registry. It gets the release's version, and real version
/// ranges in place of references to workspace members and catalogs. For example, <c>workspace:^</c> becomes
/// <c>^1.2.0</c>.
/// </summary>
/// <param name="package">The package that was packed.</param>
/// <param name="release">Null outside <c>pando release</c>.</param>
internal sealed class PublishedManifest(NodePackage package, ReleaseInfo? release)
{
    public string? Version => release?.Version ?? package.Manifest.Version;

    /// <exception cref="IOException">A member that it depends on has no version.</exception>
    public byte[] Rewrite(byte[] packedManifest)
    {
        using var document = TextFile.ParseJson(packedManifest);
        var manifest = JsonObject.Create(document.RootElement)!;
        manifest["version"] = Version;

        var dependencyTables = PackageJson.DependencyKeys.Select(key => manifest[key]).OfType<JsonObject>();
        foreach (var table in dependencyTables)
        {
            foreach (var (name, value) in table.ToList())
            {
                var specifier = package.Installation.ResolveCatalog(name, value?.ToString() ?? "");
                table[name] = GetPublishedSpecifier(name, specifier);
            }
        }

        var bytes = new MemoryStream();
        using (var writer = new Utf8JsonWriter(bytes, JsonWriting.Indented))
            manifest.WriteTo(writer);
        return [.. bytes.ToArray(), (byte)'\n'];
    }

    private static bool IsAnyVersion(string? range) => range is "*" or "";

    /// <summary>
    /// Builds a range from a member's version. A leading <c>^</c> or <c>~</c> is kept. A member is released if it gets
    /// the version of the current release.
    /// </summary>
    private static string CreateRange(string? requestedRange, string version, bool isReleased)
    {
        if (requestedRange is null || IsAnyVersion(requestedRange))
            return version;

        // For a member that is not released, the range stays as written, unless it is a bare "^" or "~".
        if (!isReleased && requestedRange is not ("^" or "~"))
            return requestedRange;

        var hasOperator = requestedRange[0] is '^' or '~';
        return hasOperator ? requestedRange[0] + version : version;
    }

    private string GetPublishedSpecifier(string name, string specifier)
    {
        if (!package.Links.TryGetValue(name, out var linked))
            return specifier;

        var member = linked.Manifest;
        var request = DependencyRequest.Parse(name, specifier);
        var isReleased = release?.ReleasedManifests.Contains(member.Path) == true;
        if (!NeedsNewRange(name, request, isReleased))
            return specifier;

        // A member that is part of the release has the release's version. Any other keeps its own.
        var version = isReleased ? release!.Version : member.Version;
        if (version is null)
            throw new IOException($"{member.Path} needs a version, since {package.Manifest.Name} depends on it.");

        var range = CreateRange(request.Range, version, isReleased);
        return member.Name == name ? range : $"npm:{member.Name}@{range}";
    }

    private bool NeedsNewRange(string name, DependencyRequest request, bool isReleased)
    {
        // A registry cannot resolve a path or "workspace:".
        if (request.RequiresMember || request.Path is not null)
            return true;

        // A wide range for a peer, such as "*" or ">=1", is deliberate. Only a narrow one follows the release.
        if (package.Manifest.PeerOnlyDependencies.Contains(name))
            return isReleased && request.Range is ['^' or '~' or (>= '0' and <= '9'), ..];

        return isReleased || IsAnyVersion(request.Range);
    }
}
