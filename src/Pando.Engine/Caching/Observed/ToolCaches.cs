using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Observed;

/// <summary>
/// The files in the workspace that only save a tool time, such as <c>__pycache__</c>. The tool checks them against the
/// sources, and that is observed, so they are neither inputs nor outputs. A file that git tracks is never one of them.
/// </summary>
internal sealed class ToolCaches(Workspace workspace)
{
    private ILookup<WorkspacePath, GlobSet> ProjectCaches =>
        field ??= GlobSet.IndexByStart(
            workspace.Projects.DistinctBy(JoinToolFolders).Select(project => project.Discovered.GetToolCaches())
        );

    public bool Contains(WorkspacePath path)
    {
        var isCache = HasCacheName(path) || IsInProjectCache(path);
        return isCache && !IsTracked(path);
    }

    /// <summary>Whether the path is at or under a name that a tool gives its cache, in the workspace or not.</summary>
    public bool HasCacheName(WorkspacePath path)
    {
        foreach (var ecosystem in workspace.Ecosystems)
        {
            if (ecosystem.CacheNames.Matches(path))
                return true;
        }

        return false;
    }

    /// <summary>Whether git tracks the path, or a file under it.</summary>
    public bool IsTracked(WorkspacePath path)
    {
        var listing = workspace.Checkout.Sources.Listing;
        return listing.IsTracked(path) || listing.HasTrackedFiles(path);
    }

    /// <summary>The members of a tool's workspace share their folders, and so their caches.</summary>
    private static string JoinToolFolders(Project project) => string.Join('\n', project.Discovered.ToolFolders);

    private bool IsInProjectCache(WorkspacePath path) =>
        ProjectCaches.Count > 0
        && path.SelfAndAncestors().Any(folder => ProjectCaches[folder].Any(caches => caches.Matches(path)));
}
