using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Watching;

namespace Pando.Features.Watch;

/// <summary>The folders that are being watched. It switches to polling if the system runs out of watches.</summary>
/// <param name="root">The workspace's folder.</param>
/// <param name="notices">Where to say that it has switched.</param>
/// <param name="shouldPoll">Whether to poll from the start.</param>
/// <param name="onChange">Gets the full path of each change, or null if events were lost.</param>
internal sealed class FolderWatches(WorkspaceRoot root, Notices notices, bool shouldPoll, Action<string?> onChange)
    : IDisposable
{
    private readonly HashSet<string> _folders = [];
    private IFolderWatcher? _watcher;

    public bool Contains(string folder) => _folders.Contains(folder);

    /// <param name="folder">A full path.</param>
    public void Add(string folder)
    {
        _folders.Add(folder);
        try
        {
            _watcher ??= StartWatcher();
            _watcher.Add(folder);
        }
        catch (IOException error)
        {
            notices.Warn(
                "the system gives no more watches, so pando looks for changes by itself, which is slower: "
                    + $"{error.Message}. Raise that limit, or give --poll."
            );
            SwitchToPolling();
        }
    }

    public void Dispose() => _watcher?.Dispose();

    private IFolderWatcher StartWatcher()
    {
        if (shouldPoll)
            return PollingWatcher.Start(onChange);

        return OperatingSystem.IsLinux() ? InotifyWatcher.Start(onChange) : new TreeWatcher(root.Folder, onChange);
    }

    private void SwitchToPolling()
    {
        var poller = PollingWatcher.Start(onChange);
        foreach (var folder in _folders)
            poller.Add(folder);

        _watcher?.Dispose();
        _watcher = poller;
    }
}
