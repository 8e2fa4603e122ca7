using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Observed;

/// <summary>Says where a full path lies. Of several folders that hold it, the innermost decides.</summary>
internal sealed class PathPlaces
{
    /// <summary>The folders, innermost first.</summary>
    private readonly List<(string Folder, PathPlace Place)> _folders;

    private readonly string _root;

    private PathPlaces(string root, string home, List<(string Folder, PathPlace Place)> folders)
    {
        _root = root;
        Home = home;
        _folders = folders;
    }

    /// <summary>The real path of the user's home folder.</summary>
    public string Home { get; }

    /// <param name="workspace">The workspace.</param>
    /// <param name="cacheFolder">pando's own cache.</param>
    /// <param name="getVariable">
    /// Gives an environment variable of the task, since those move many of the folders.
    /// </param>
    public static PathPlaces Create(Workspace workspace, string cacheFolder, Func<string, string?> getVariable)
    {
        string? GetFolder(string name) => getVariable(name) is ['/', ..] folder ? folder : null;

        var home = Disk.GetRealPathOfFuture(GetFolder("HOME") ?? UserFolders.Home);
        List<string> scratchFolders =
        [
            GetFolder("TMPDIR") ?? "/tmp",
            "/dev/shm",
            cacheFolder,
            GetFolder("XDG_CACHE_HOME") ?? Path.Join(home, ".cache"),
            GetFolder("XDG_STATE_HOME") ?? Path.Join(home, ".local/state"),
            GetFolder("XDG_RUNTIME_DIR") ?? "/run",
        ];
        foreach (var cache in workspace.Ecosystems.SelectMany(ecosystem => ecosystem.CacheFolders))
        {
            var start = cache.Variable is null ? null : GetFolder(cache.Variable);
            scratchFolders.Add(Path.Join(start ?? Path.Combine(home, cache.DefaultFolder), cache.Subfolder));
        }

        // CI often keeps caches in the checkout. A folder with tracked files is no cache, whatever a variable says.
        var root = workspace.Checkout.Root;
        var listing = workspace.Checkout.Sources.Listing;
        bool HoldsSources(string folder) =>
            IsAtOrUnder(folder, root.Folder) && listing.HasTrackedFiles(root.ToRelative(folder));

        var scratch = scratchFolders.Select(Disk.GetRealPathOfFuture).Where(folder => !HoldsSources(folder));
        List<(string Folder, PathPlace Place)> folders =
        [
            (root.Folder, PathPlace.Workspace),
            .. scratch.Select(folder => (folder, PathPlace.Scratch)),
            (workspace.Checkout.RepositoryRoot.Folder, PathPlace.Outside),
            (home, PathPlace.Outside),
        ];
        return new PathPlaces(root.Folder, home, [.. folders.OrderByDescending(entry => entry.Folder.Length)]);
    }

    public static bool IsAtOrUnder(string path, string folder) =>
        path.StartsWith(folder, StringComparison.Ordinal)
        && (path.Length == folder.Length || path[folder.Length] == '/' || folder == "/");

    /// <summary>The rest of a path after a folder that holds it.</summary>
    public static string GetRest(string path, string folder) => path[folder.Length..].TrimStart('/');

    public PathPlace Find(string fullPath)
    {
        foreach (var (folder, place) in _folders)
        {
            if (IsAtOrUnder(fullPath, folder))
                return place;
        }

        return PathPlace.Outside;
    }

    /// <summary>Converts a path whose place is <see cref="PathPlace.Workspace"/>.</summary>
    public WorkspacePath ToWorkspacePath(string fullPath) => new(GetRest(fullPath, _root));
}
