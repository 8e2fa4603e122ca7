using Pando.Model.Configuration;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// Looks up the catalogs of pnpm and Yarn. A catalog is a shared table of version ranges, which a manifest refers to
/// by writing <c>catalog:</c> or <c>catalog:name</c> in place of a range.
/// </summary>
internal static class Catalogs
{
    private const string Protocol = "catalog:";

    public static bool IsReference(string range) => range.StartsWith(Protocol, StringComparison.Ordinal);

    /// <summary>Returns null if the catalog has no entry for the package.</summary>
    /// <param name="settings">The parsed <c>pnpm-workspace.yaml</c> or <c>.yarnrc.yml</c>.</param>
    /// <param name="package">The dependency's name.</param>
    /// <param name="reference">What the manifest has in place of a range.</param>
    public static string? FindRange(ConfigNode? settings, string package, string reference)
    {
        var catalogName = reference[Protocol.Length..].Trim();
        var namedCatalogs = settings?["catalogs"];
        if (catalogName is "" or "default")
            return settings?["catalog"]?[package]?.Text ?? namedCatalogs?["default"]?[package]?.Text;
        return namedCatalogs?[catalogName]?[package]?.Text;
    }
}
