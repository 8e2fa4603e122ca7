using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Python;

/// <summary>The entries of <c>uv.lock</c> for the external packages in one project's environment.</summary>
/// <param name="file">The lockfile.</param>
/// <param name="project">The project's normalized name.</param>
internal sealed class UvLockSlice(WorkspacePath file, string project) : FileSlice(file)
{
    public override bool IsLockfile => true;

    public override IEnumerable<string> Identity => [project];

    public override KeyParts Read(FileVersion version) => version.ReadSlice(UvLockGraph.Parse, AddPackages);

    private void AddPackages(UvLockGraph graph, KeyParts parts)
    {
        var packagesByName = graph
            .FindExternalPackages(project)
            .GroupBy(package => package["name"]!.Text!)
            .OrderBy(packages => packages.Key, StringComparer.Ordinal);
        foreach (var packages in packagesByName)
        {
            // optional-dependencies is left out. It lists the package's extras that any project uses, so it would
            // change when another project starts to use one.
            var values = packages
                .SelectMany(package => package.Entries)
                .Where(entry => entry.Key != "optional-dependencies")
                .SelectMany(entry => entry.Value.Flatten());
            var versions = string.Join(", ", packages.Select(package => package["version"]?.Text));
            parts.Add(KeyPartKind.Package, packages.Key, Digest.Compute(values), versions);
        }
    }
}
