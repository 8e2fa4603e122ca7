using Pando.Model.Actions;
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

    /// <summary>The real paths of the folders on PATH.</summary>
    public required HashSet<string> SearchFolders { get; init; }

    /// <summary>Finds the folders for one task, whose environment variables may move many of them.</summary>
    public static PathPlaces Create(RunCache cache, TaskCall call)
    {
        var workspace = cache.Workspace;
        var realFolders = cache.Observation.RealFolders;
        string? GetFolder(string name) => call.GetVariable(name) is ['/', ..] folder ? folder : null;

        var home = realFolders.Resolve(GetFolder("HOME") ?? UserFolders.Home);
        List<string> scratchFolders =
        [
            GetFolder("TMPDIR") ?? "/tmp",
            "/dev/shm",
            cache.Options.Folder,
            GetFolder("XDG_CACHE_HOME") ?? Path.Join(home, ".cache"),
            GetFolder("XDG_STATE_HOME") ?? Path.Join(home, ".local/state"),
            GetFolder("XDG_RUNTIME_DIR") ?? "/run",
        ];
        foreach (var toolCache in workspace.Ecosystems.SelectMany(ecosystem => ecosystem.CacheFolders))
        {
            var start = toolCache.Variable is null ? null : GetFolder(toolCache.Variable);
            scratchFolders.Add(Path.Join(start ?? Path.Combine(home, toolCache.DefaultFolder), toolCache.Subfolder));
        }

        // CI often keeps caches in the checkout. A folder with tracked files is no cache, whatever a variable says.
        var root = workspace.Checkout.Root;
        var listing = workspace.Checkout.Sources.Listing;
        bool HoldsSources(string folder) =>
            FullPaths.IsAtOrUnder(folder, root.Folder) && listing.HasTrackedFiles(root.ToRelative(folder));

        var scratch = scratchFolders.Select(realFolders.Resolve).Where(folder => !HoldsSources(folder));
        List<(string Folder, PathPlace Place)> folders =
        [
            (root.Folder, PathPlace.Workspace),
            .. scratch.Select(folder => (folder, PathPlace.Scratch)),
            (workspace.Checkout.RepositoryRoot.Folder, PathPlace.Outside),
            (home, PathPlace.Outside),
        ];
        var searchFolders = (call.GetVariable("PATH") ?? "").Split(':').Where(folder => folder.StartsWith('/'));
        return new PathPlaces(root.Folder, home, [.. folders.OrderByDescending(entry => entry.Folder.Length)])
        {
            SearchFolders = [.. searchFolders.Select(realFolders.Resolve)],
        };
    }

    /// <summary>The rest of a path after a folder that holds it.</summary>
    public static string GetRest(string path, string folder) => path[folder.Length..].TrimStart('/');

    public PathPlace Find(string fullPath)
    {
        foreach (var (folder, place) in _folders)
        {
            if (FullPaths.IsAtOrUnder(fullPath, folder))
                return place;
        }

        return PathPlace.Outside;
    }

    /// <summary>Converts a path whose place is <see cref="PathPlace.Workspace"/>.</summary>
    public WorkspacePath ToWorkspacePath(string fullPath) => new(GetRest(fullPath, _root));
}
