namespace Pando.Platform.Watching;

/// <summary>Watches folders with .NET's watcher, on macOS and Windows, where one watch covers a whole tree.</summary>
internal sealed class TreeWatcher(string root, Action<string?> onChange) : IFolderWatcher
{
    private const int BufferSize = 64 * 1024;

    private readonly Dictionary<string, FileSystemWatcher> _watchers = [];

    /// <summary>All folders under the root share one watcher. A folder outside it gets its own.</summary>
    public void Add(string folder)
    {
        var isOutsideRoot = Path.GetRelativePath(root, folder).StartsWith("..", StringComparison.Ordinal);
        var watchedFolder = isOutsideRoot ? folder : root;
        if (_watchers.ContainsKey(watchedFolder) || !Directory.Exists(watchedFolder))
            return;

        var watcher = new FileSystemWatcher(watchedFolder)
        {
            IncludeSubdirectories = !isOutsideRoot,
            InternalBufferSize = BufferSize,
        };
        _watchers[watchedFolder] = watcher;

        watcher.Changed += (_, change) => onChange(change.FullPath);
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
