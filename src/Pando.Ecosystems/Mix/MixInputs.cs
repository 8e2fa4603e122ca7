using Pando.Ecosystems.Common;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>Finds what a Mix project reads beside the files of its own folder.</summary>
internal static class MixInputs
{
    private static readonly string[] SettingsFiles = [".credo.exs", ".tool-versions"];

    /// <summary>
    /// Finds its settings and config files, its source folders, what its manifest read while it was evaluated, and its
    /// part of <c>mix.lock</c>.
    /// </summary>
    /// <param name="files">The workspace's files.</param>
    /// <param name="repository">The top of the repository. What a manifest reads outside it is not an input.</param>
    /// <param name="project">The project.</param>
    /// <param name="umbrella">Its umbrella, if it is in one.</param>
    public static ExternalInputs Find(FileFinder files, WorkspaceRoot repository, MixProject project, MixFile? umbrella)
    {
        var file = project.File;
        var pathsRead = file.PathsRead.Where(path => !repository.ToRelative(path).IsOutside).ToList();

        List<FileGroup> groups =
        [
            MatchSettings(files, file, umbrella, pathsRead),
            MatchSources(files.Root, file, pathsRead),
        ];

        // An application has no reference to its umbrella's own path dependencies, so their files are inputs instead.
        foreach (var dependency in umbrella?.PathDependencies ?? [])
        {
            if (dependency.Manifest != file.Manifest)
                groups.Add(files.MatchFolder(dependency.Manifest.Parent));
        }

        return new ExternalInputs(groups, [new MixLockSlice(file.Lockfile, project.RequiredPackages)]);
    }

    /// <summary>
    /// Matches the settings and config files, the umbrella's manifest, the paths that its own manifest read, and its
    /// <c>affected_by</c> patterns. They count even if git ignores them.
    /// </summary>
    private static FileGroup MatchSettings(FileFinder files, MixFile file, MixFile? umbrella, List<string> pathsRead)
    {
        var paths = pathsRead.Select(files.Root.ToRelative).Concat(files.GetSearchPaths(file.Folder, SettingsFiles));
        if (umbrella is not null)
            paths = paths.Append(umbrella.Manifest);

        var configFiles = new MixConfigFiles(files.Root, file).FindPatterns();
        var affectedBy = file.AffectedBy.SelectMany(pattern => Glob.Parse(file.Folder, pattern));
        return new FileGroup(paths, [new GlobSet([.. configFiles, .. affectedBy], [])]);
    }

    /// <summary>Matches its source folders, which may lie anywhere, and the folders that its manifest lists.</summary>
    private static FileGroup MatchSources(WorkspaceRoot root, MixFile file, List<string> pathsRead)
    {
        WorkspacePath[] sourceFolders =
        [
            .. file.ElixirFolders,
            .. file.GetPaths("erlc_paths", "src"),
            .. file.TestFolders,
        ];

        // A manifest may find its dependencies by listing a folder. A dependency that is deleted from there leaves no
        // reference to show that the project is affected, so the folder's entries and their manifests are inputs.
        // The * after mix.exs keeps Glob.Parse from taking that name for a folder, and matching all that is under it.
        var listedEntries = pathsRead
            .Where(Path.EndsInDirectorySeparator)
            .Select(root.ToRelative)
            .Where(folder => !folder.IsOutside)
            .SelectMany(folder => Glob.Parse(folder, $"{{*,*/{MixFile.FileName}*}}"));

        var globs = new GlobSet([.. sourceFolders.Select(Glob.ForPath), .. listedEntries], []);
        return new FileGroup([], [globs]) { ExcludesIgnoredFiles = true };
    }
}
