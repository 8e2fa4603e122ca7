using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>A manifest among the others: where its builds and packages go, and all that it stands on.</summary>
internal sealed class MixProject(MixFile file, IReadOnlyDictionary<WorkspacePath, MixFile> all, SharedPaths shared)
{
    public MixFile File => file;

    public WorkspacePath BuildFolder => shared.BuildOf("mix") ?? file.OnePath("build_path", "_build");

    public WorkspacePath DependencyFolder => shared.Dependencies ?? file.OnePath("deps_path", "deps");

    /// <summary>Its own manifest, and those of its path dependencies at any depth.</summary>
    public List<MixFile> Closure =>
        field ??= Graphs.Reachable([file], next =>
            next.Links.Select(link => all.GetValueOrDefault(link.Manifest))
                .OfType<MixFile>()
                .Concat(next.AppsFolder is null ? [] : all.Values.Where(member => next.Lists(member.Manifest)))
        );

    /// <summary>The packages that any of those asks for.</summary>
    public SortedSet<string> Required =>
        field ??= new(
            Closure.SelectMany(next => next.Packages).Select(package => package.Name),
            StringComparer.Ordinal
        );
}
