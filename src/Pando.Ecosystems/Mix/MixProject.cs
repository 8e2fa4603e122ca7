using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>A Mix project in its workspace: where its builds and packages go, and all that it depends on.</summary>
/// <param name="file">Its <c>mix.exs</c>.</param>
/// <param name="allFiles">Every <c>mix.exs</c> that has been read, by path.</param>
/// <param name="sharedPaths">The config's folders for all projects. They take precedence over its own.</param>
internal sealed class MixProject(
    MixFile file,
    IReadOnlyDictionary<WorkspacePath, MixFile> allFiles,
    SharedPaths sharedPaths
)
{
    public MixFile File => file;

    public WorkspacePath BuildFolder =>
        sharedPaths.GetBuildFolder(ProjectKinds.Mix) ?? file.GetPath("build_path", "_build");

    public WorkspacePath DependencyFolder => sharedPaths.DependencyFolder ?? file.GetPath("deps_path", "deps");

    /// <summary>Its own manifest, and those of its path dependencies and umbrella members at any depth.</summary>
    public List<MixFile> LocalManifests => field ??= Graphs.FindReachable([file], GetLocalDependencies);

    /// <summary>The names of the packages that any of those manifests asks for.</summary>
    public SortedSet<string> RequiredPackages =>
        field ??= new SortedSet<string>(
            LocalManifests.SelectMany(manifest => manifest.Packages).Select(package => package.Name),
            StringComparer.Ordinal
        );

    private IEnumerable<MixFile> GetLocalDependencies(MixFile dependent)
    {
        var dependencies = dependent
            .PathDependencies.Select(dependency => allFiles.GetValueOrDefault(dependency.Manifest))
            .OfType<MixFile>();
        if (!dependent.IsUmbrella)
            return dependencies;

        return dependencies.Concat(allFiles.Values.Where(other => dependent.HasMember(other.Manifest)));
    }
}
