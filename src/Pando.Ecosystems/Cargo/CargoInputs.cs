using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Cargo;

/// <summary>Finds what a Rust package reads beside the files of its own folder.</summary>
internal sealed class CargoInputs(FileFinder files, DiscoveredProject project, CargoWorkspace workspace)
{
    /// <summary>
    /// Finds its Rust sources and the files that they include, the settings files above it, and its part of
    /// <c>Cargo.lock</c> and of its workspace's manifest.
    /// </summary>
    /// <param name="manifest">The package's parsed manifest.</param>
    /// <param name="includeCache">Says which files each Rust file names.</param>
    /// <param name="search">Says where the other packages are.</param>
    public ExternalInputs Find(ConfigNode manifest, SourceScanCache includeCache, DiscoveryRequest search)
    {
        var sources = files.MatchSources(project.Folder, search, "rs");
        var includedFiles = FindIncludedFiles(files.ListSources(project.Folder, sources), includeCache);
        var outsideModules = MatchOutsideModules(includedFiles, includeCache);

        var settingsFiles = files.GetSearchPaths(project.Folder, CargoFileNames.AllSettings);
        GlobSet[] globs = outsideModules.Length == 0 ? [] : [new GlobSet(outsideModules, [])];
        var otherFiles = new FileGroup(settingsFiles.Concat(includedFiles), globs);

        List<FileSlice> slices = [new CargoLockSlice(workspace.Lockfile, project.Name)];
        if (workspace.Manifest != project.Manifest)
            slices.Add(SliceWorkspaceManifest(manifest));

        return new ExternalInputs([sources, otherFiles], slices);
    }

    private static bool IsRust(WorkspacePath file) => file.Name.EndsWith(".rs");

    /// <summary>Picks the values of a workspace's manifest that apply to one member.</summary>
    private static IEnumerable<TomlValue> SelectWorkspaceValues(ConfigNode tree, string[] inheritedDependencies)
    {
        var workspaceTable = tree["workspace"];
        var dependencies = inheritedDependencies.Select(name => new TomlValue(
            $"workspace.dependencies.{name}",
            workspaceTable?["dependencies"]?[name]
        ));

        // The edition of a root package chooses the resolver for the whole workspace.
        return
        [
            .. TomlValue.PickFromTable(tree, "", key => key is "profile" or "patch" or "replace" or "cargo-features"),
            .. TomlValue.PickFromTable(workspaceTable, "workspace.", key => key is "package" or "lints" or "resolver"),
            .. dependencies,
            new TomlValue("package.edition", tree["package"]?["edition"]),
            new TomlValue("package.resolver", tree["package"]?["resolver"]),
        ];
    }

    /// <summary>The part of the workspace's manifest that applies to the package with this parsed manifest.</summary>
    private TomlSlice SliceWorkspaceManifest(ConfigNode manifest)
    {
        var inheritedDependencies = CargoManifests
            .GetDependencies(manifest)
            .Where(dependency => dependency.Value["workspace"] is not null)
            .Select(dependency => dependency.Key)
            .Distinct()
            .ToArray();
        return new TomlSlice(workspace.Manifest, inheritedDependencies, tree =>
            SelectWorkspaceValues(tree, inheritedDependencies)
        );
    }

    /// <summary>The files that the sources name with <c>include!</c> or <c>#[path]</c>, at any depth.</summary>
    private List<WorkspacePath> FindIncludedFiles(IEnumerable<WorkspacePath> sources, SourceScanCache includeCache)
    {
        IEnumerable<WorkspacePath> GetIncludes(WorkspacePath file) =>
            includeCache
                .GetMatches(file)
                .Where(match => match != RustSource.HasModules)
                .Select(match => ResolveInclude(file, match.Text));

        return Graphs.FindReachable(sources.SelectMany(GetIncludes), file => IsRust(file) ? GetIncludes(file) : []);
    }

    private WorkspacePath ResolveInclude(WorkspacePath includingFile, string path)
    {
        if (path.StartsWith(RustSource.ManifestDirPrefix, StringComparison.Ordinal))
            return files.Root.Resolve(project.Folder, path[RustSource.ManifestDirPrefix.Length..]);

        return files.Root.Resolve(includingFile.Parent, path);
    }

    /// <summary>
    /// Matches the modules outside the package's folder. <c>mod name;</c> loads a file beside or below the file that
    /// says it. So if a target's root file, or an included file that declares modules, is outside the package's folder,
    /// every Rust file in or below that file's folder counts.
    /// </summary>
    private Glob[] MatchOutsideModules(List<WorkspacePath> includedFiles, SourceScanCache includeCache)
    {
        var targetRoots = workspace.FindCrate(project.Manifest!.Value)?.TargetRoots ?? [];
        var includedModules = includedFiles.Where(file =>
            IsRust(file) && includeCache.GetMatches(file).Contains(RustSource.HasModules)
        );

        var outsideFiles = targetRoots.Concat(includedModules).Where(file => !project.Folder.Contains(file));
        return [.. outsideFiles.SelectMany(file => Glob.Parse(file.Parent, "**/*.rs"))];
    }
}
