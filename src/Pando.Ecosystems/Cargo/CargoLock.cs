using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary><c>Cargo.lock</c>, as a graph. The packages with no source are the repository's own.</summary>
internal sealed class CargoLock(ConfigNode tree)
{
    private readonly ILookup<string?, ConfigNode> _byName = (tree["package"]?.Items ?? []).ToLookup(package =>
        package["name"]?.Text
    );

    /// <summary>All that a package brings in from registries and git, itself or through its path dependencies.</summary>
    public IEnumerable<ConfigNode> Closure(string package) =>
        Graphs.Reachable(Own(package), DependenciesOf).Where(IsExternal);

    /// <summary>The repository's own packages that this one gets by way of packages from elsewhere.</summary>
    public IEnumerable<string> LocalBehindRegistry(string package) =>
        Graphs
            .Reachable(Own(package).SelectMany(DependenciesOf).Where(IsExternal), next =>
                IsExternal(next) ? DependenciesOf(next) : []
            )
            .Where(next => !IsExternal(next))
            .Select(next => next["name"]!.Text!);

    public IEnumerable<ConfigNode> DependenciesOf(ConfigNode package) =>
        (package["dependencies"]?.Texts ?? [])
            .Select(written => written.Split(' '))
            .SelectMany(words =>
                _byName[words[0]].Where(candidate => words.Length == 1 || candidate["version"]?.Text == words[1])
            );

    private static bool IsExternal(ConfigNode package) => package["source"] is not null;

    private IEnumerable<ConfigNode> Own(string package) => _byName[package].Where(candidate => !IsExternal(candidate));
}

/// <summary>One package's share of <c>Cargo.lock</c>.</summary>
internal sealed class CargoLockSlice(WorkspacePath file, string package) : FileSlice(file)
{
    public override IEnumerable<string> Choice => [package];

    public override KeyParts Read(FileVersion version) =>
        version.Read(
            content => new CargoLock(TomlParser.ParseShared(content)),
            (locked, parts) =>
            {
                // The file names a dependency's version only while it holds two, so the names as written would change for no reason.
                string Describe(ConfigNode copy) =>
                    $"{copy["version"]?.Text} {copy["source"]?.Text} {copy["checksum"]?.Text} {string.Join(' ', locked.DependenciesOf(copy).Select(next => next["version"]?.Text))}";
                foreach (
                    var copies in locked
                        .Closure(package)
                        .GroupBy(copy => copy["name"]?.Text ?? "")
                        .OrderBy(copies => copies.Key, StringComparer.Ordinal)
                )
                {
                    var versions = copies.Select(copy => copy["version"]?.Text).Order(StringComparer.Ordinal);
                    parts.Add(
                        PartKind.Package,
                        copies.Key,
                        Digest.Of(copies.Select(Describe).Order(StringComparer.Ordinal)),
                        string.Join(", ", versions)
                    );
                }
            }
        );
}
