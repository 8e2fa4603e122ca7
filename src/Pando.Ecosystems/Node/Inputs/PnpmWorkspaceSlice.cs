using Pando.Ecosystems.Node.Lockfiles;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// The part of <c>pnpm-workspace.yaml</c> that matters to one package: pnpm's settings, and the catalog entries that
/// the package or the workspace's root uses. A catalog is a shared table of version ranges, which a manifest refers to
/// by writing <c>catalog:</c> in place of a range.
/// </summary>
internal sealed class PnpmWorkspaceSlice(NodePackage package)
    : FileSlice(package.Installation.Folder.Child(Installation.PnpmWorkspaceFile))
{
    public override IEnumerable<string> Identity =>
        CatalogDependencies
            .Select(dependency => $"{dependency.Key} {dependency.Value}")
            .Append(package.Installation.Lockfile?.Value ?? "");

    private IEnumerable<KeyValuePair<string, string>> CatalogDependencies =>
        package
            .Manifest.Dependencies.Concat(package.Installation.Manifest?.Dependencies ?? [])
            .Where(dependency => Catalogs.IsReference(dependency.Value))
            .Distinct();

    public override KeyParts Read(FileVersion version) => version.ReadSlice(Parse, AddParts);

    /// <summary>An empty file is read as a YAML null, which has no entries.</summary>
    private static ConfigNode Parse(byte[] content) =>
        Lockfile.ParseYaml(content).LastOrDefault() ?? new ScalarNode(SourceLocation.BuiltIn, null);

    private void AddParts(ConfigNode settings, KeyParts parts)
    {
        foreach (var (name, reference) in CatalogDependencies)
        {
            var range = Catalogs.FindRange(settings, name, reference) ?? "";
            parts.AddPlain(KeyPartKind.Package, $"{name} in the catalog", range);
        }

        foreach (var setting in settings.Entries.Where(setting => IsInput(setting.Key)))
            parts.Add(KeyPartKind.Setting, $"{setting.Key} in {File}", Digest.Compute(setting.Value.Flatten()));
    }

    private bool IsInput(string key) =>
        key switch
        {
            // The member list shows in the project graph, and AddParts adds the catalog entries that are used.
            "packages" or "catalog" or "catalogs" => false,

            // These count only without a lockfile. A lockfile shows exactly which packages they affect.
            "overrides" or "patchedDependencies" => package.Installation.Lockfile is null,
            _ => true,
        };
}
