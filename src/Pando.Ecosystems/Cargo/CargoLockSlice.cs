using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary>The entries of <c>Cargo.lock</c> for the external packages that one package depends on.</summary>
internal sealed class CargoLockSlice(WorkspacePath file, string package) : FileSlice(file)
{
    public override bool IsLockfile => true;

    public override IEnumerable<string> Identity => [package];

    public override KeyParts Read(FileVersion version) => version.ReadSlice(Parse, AddPackages);

    private static CargoLockGraph Parse(byte[] content) => new(TomlParser.ParseSharedFile(content));

    private static string? GetVersion(ConfigNode entry) => entry["version"]?.Text;

    /// <summary>
    /// The text that is hashed for one entry. The lockfile writes a dependency as <c>name version</c> only while it
    /// holds two versions of that package, and otherwise as <c>name</c>. Another project could thus change the list as
    /// written, so the versions that the list resolves to are used instead.
    /// </summary>
    private static string Describe(ConfigNode entry, CargoLockGraph graph)
    {
        var dependencyVersions = string.Join(' ', graph.GetDependencies(entry).Select(GetVersion));
        return $"{GetVersion(entry)} {entry["source"]?.Text} {entry["checksum"]?.Text} {dependencyVersions}";
    }

    private void AddPackages(CargoLockGraph graph, KeyParts parts)
    {
        var entriesByName = graph
            .FindExternalDependencies(package)
            .GroupBy(entry => entry["name"]?.Text ?? "")
            .OrderBy(entries => entries.Key, StringComparer.Ordinal);
        foreach (var entries in entriesByName)
        {
            var descriptions = entries.Select(entry => Describe(entry, graph)).Order(StringComparer.Ordinal);
            var versions = entries.Select(GetVersion).Order(StringComparer.Ordinal);
            parts.Add(KeyPartKind.Package, entries.Key, Digest.Compute(descriptions), string.Join(", ", versions));
        }
    }
}
