using Pando.Platform.Files;

namespace Pando.Platform.Watching;

/// <summary>Watches folders with .NET's watcher, on macOS and Windows, where one watch covers a whole tree.</summary>
internal sealed class TreeWatcher(string root, Action<string?> onChange) : IFolderWatcher
{
    private const int BufferSize = 64 * 1024;

    private readonly Dictionary<string, FileSystemWatcher> _watchers = new(PathCase.Comparer);

    /// <summary>All folders under the root share one watcher. A folder outside it gets its own.</summary>
    public void Add(string folder)
    {
        var isOutsideRoot = new WorkspaceRoot(root).ToRelative(folder).IsOutside;
        var watchedFolder = isOutsideRoot ? folder : root;
        if (_watchers.ContainsKey(watchedFolder) || !Directory.Exists(watchedFolder))
            return;

        var watcher = new FileSystemWatcher(watchedFolder)
        {
            IncludeSubdirectories = !isOutsideRoot,
            InternalBufferSize = BufferSize,
        };
        _watchers[watchedFolder] = watcher;

        watcher.Changed += (_, change) =>
        {
            // Windows reports a folder as changed whenever a file in it is. That file has an event of its own.
            if (!Directory.Exists(change.FullPath))
                onChange(change.FullPath);
        };
        watcher.Created += (_, change) => onChange(change.FullPath);
        watcher.Deleted += (_, change) => onChange(change.FullPath);
        watcher.Renamed += (_, change) =>
        {
            onChange(change.OldFullPath);
            onChange(change.FullPath);
        };
        watcher.Error += (_, _) => onChange(null);
        watcher.EnableRaisingEvents = true;
    }

    public void Dispose()
    {
        foreach (var watcher in _watchers.Values)
            watcher.Dispose();
    }
}
