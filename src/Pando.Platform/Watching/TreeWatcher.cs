namespace Pando.Platform.Watching;

/// <summary>.NET's watcher, for macOS and Windows, where one watch covers a whole tree.</summary>
internal sealed class TreeWatcher(string root, Action<string?> changed) : IFolderWatcher
{
    private readonly Dictionary<string, FileSystemWatcher> _watchers = [];

    public void Add(string folder)
    {
        var top = Path.GetRelativePath(root, folder).StartsWith("..", StringComparison.Ordinal) ? folder : root;
        if (_watchers.ContainsKey(top) || !Directory.Exists(top))
            return;

        var watcher = _watchers[top] = new(top) { IncludeSubdirectories = top == root, InternalBufferSize = 1 << 16 };
        watcher.Changed += (_, change) => changed(change.FullPath);
        watcher.Created += (_, change) => changed(change.FullPath);
        watcher.Deleted += (_, change) => changed(change.FullPath);
        watcher.Renamed += (_, change) => Array.ForEach([change.OldFullPath, change.FullPath], changed);
        watcher.Error += (_, _) => changed(null);
        watcher.EnableRaisingEvents = true;
    }

    public void Dispose()
    {
        foreach (var watcher in _watchers.Values)
            watcher.Dispose();
    }
}
