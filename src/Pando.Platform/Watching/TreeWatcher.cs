using Pando.Platform.Files;
using Pando.Platform.Windows;

namespace Pando.Platform.Watching;

/// <summary>Watches folders with .NET's watcher, on macOS and Windows, where one watch covers a whole tree.</summary>
internal sealed class TreeWatcher(string root, Action<string?> onChange) : IFolderWatcher
{
    /// <summary>Room for the events of a build's outputs too. If it overflows, every task has to run again.</summary>
    private const int LargeBufferSize = 4 * 1024 * 1024;

    /// <summary>The most that Windows allows for a network folder, and enough for a single folder.</summary>
    private const int SmallBufferSize = 64 * 1024;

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
            InternalBufferSize = isOutsideRoot || IsOnNetwork(watchedFolder) ? SmallBufferSize : LargeBufferSize,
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

    private static bool IsOnNetwork(string folder) =>
        OperatingSystem.IsWindows()
        && (WindowsPath.IsUnc(folder) || new DriveInfo(folder).DriveType == DriveType.Network);
}
