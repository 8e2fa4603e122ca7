using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// Remembers what a task was seen to use, for <c>--affected</c> and <c>pando inputs</c>. Those concern the files that
/// people edit, so what tools and tasks make is left out.
/// </summary>
internal static class ObservedReads
{
    public static void Remember(RunCache cache, PlannedTask task, PathSet paths)
    {
        var workspace = cache.Workspace;
        List<WorkspacePath> files = [];
        List<WorkspacePath> absentPaths = [];
        List<WorkspacePath> listedFolders = [];
        foreach (var input in paths.Inputs ?? [])
        {
            var path = new WorkspacePath(input.Path);
            if (input.Place != InputPlace.Workspace || path.IsOutside || IsMadeByTools(cache, path))
                continue;

            if (input.Kind is InputKind.File or InputKind.Link)
                files.Add(path);
            else if (input.Kind == InputKind.Absent)
                absentPaths.Add(path);
            else if (input.Kind == InputKind.Listing)
                listedFolders.Add(path);
        }

        workspace.ObservedFiles.Set(task.Id, new TaskReads(files, absentPaths, listedFolders));
    }

    private static bool IsMadeByTools(RunCache cache, WorkspacePath path)
    {
        var workspace = cache.Workspace;
        if (cache.Observation.Caches.IsTracked(path))
            return false;

        return workspace.Ecosystems.Any(ecosystem => ecosystem.IsInstalled(path))
            || path.SelfAndAncestors().Any(folder => folder.Name is ".git" || workspace.IsToolFolder(folder))
            || cache.Observation.Generated.Contains(path);
    }
}
