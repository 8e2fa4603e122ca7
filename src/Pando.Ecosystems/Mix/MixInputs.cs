using Pando.Ecosystems.Common;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Mix;

/// <summary>Finds what a Mix project reads beside the files of its own folder.</summary>
internal static class MixInputs
{
    private static readonly string[] SettingsFiles = [".credo.exs", ".tool-versions"];

    /// <param name="files">The workspace's files.</param>
    /// <param name="repository">The top of the repository. What a manifest reads outside it is not an input.</param>
    /// <param name="project">The project.</param>
    /// <param name="umbrella">Its umbrella, if it is in one.</param>
    public static ExternalInputs Find(FileFinder files, WorkspaceRoot repository, MixProject project, MixFile? umbrella)
    {
        var file = project.File;
        var pathsRead = file
            .PathsRead.Where(path => path.StartsWith(repository.Folder, StringComparison.Ordinal))
            .ToList();

        List<FileGroup> groups =
        [
            MatchSettings(files, file, umbrella, pathsRead),
            MatchSources(files.Root, file, pathsRead),
        ];

        // An umbrella's own path dependencies are not edges of its applications, so their files count instead.
        foreach (var dependency in umbrella?.PathDependencies ?? [])
        {
            if (dependency.Manifest != file.Manifest)
                groups.Add(files.MatchFolder(dependency.Manifest.Parent));
        }

        return new ExternalInputs(groups, [new MixLockSlice(file.Lockfile, project.RequiredPackages)]);
    }

    /// <summary>Matches the files that count even if git ignores them.</summary>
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

        // A manifest may list a folder to find its dependencies. One that is deleted would then leave no edge behind.
        var listedEntries = pathsRead
            .Where(Path.EndsInDirectorySeparator)
            .Select(root.ToRelative)
            .Where(folder => !folder.IsOutside)
            .SelectMany(folder => Glob.Parse(folder, $"{{*,*/{MixFile.FileName}*}}"));

        var globs = new GlobSet([.. sourceFolders.Select(Glob.ForPath), .. listedEntries], []);
        return new FileGroup([], [globs]) { ExcludesIgnoredFiles = true };
    }
}
