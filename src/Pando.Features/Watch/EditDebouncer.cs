using System.Collections.Concurrent;
using System.Diagnostics;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Watching;

namespace Pando.Features.Watch;

/// <summary>Turns the file system's events into bursts of edits to the files that some task may read.</summary>
internal sealed class EditDebouncer : IDisposable
{
    private static readonly TimeSpan Quiet = TimeSpan.FromMilliseconds(40);
    private static readonly TimeSpan LongestBurst = TimeSpan.FromSeconds(2);

    /// <summary>git may have died, and left its lock.</summary>
    private static readonly TimeSpan LongestCheckout = TimeSpan.FromSeconds(20);

    private readonly BlockingCollection<string?> _events = [];
    private readonly HashSet<string> _folders = [];
    private readonly Checkout _first;
    private readonly string? _index;
    private IFolderWatcher? _watcher;
    private (FileListing Files, FileStamp Index)? _listed;

    public EditDebouncer(Checkout checkout, bool polls)
    {
        _first = checkout;
        _index =
            checkout.Git is { } git && git.Ask("rev-parse", "--git-path", "index") is { } index
                ? Path.GetFullPath(index, git.Top)
                : null;
        _watcher = polls ? new Poller(Report) : null;
        WatchTree(checkout, WorkspacePath.Root);
    }

    /// <summary>The last listing, while no source has been added and git's index is the same.</summary>
    private FileListing? Known => _listed is var (files, index) && index == IndexStamp ? files : null;

    private FileStamp IndexStamp => _index is null ? default : FileStamp.Of(_index);

    private WorkspaceRoot Root => _first.Root;

    /// <summary>Opens a workspace, and keeps its listing for the next.</summary>
    public T Open<T>(Func<FileListing?, T> open, Func<T, Checkout> checkoutOf)
    {
        var (stamp, opened) = (IndexStamp, open(Known));
        _listed = (checkoutOf(opened).Sources.Listing, stamp);
        return opened;
    }

    /// <summary>Watches the inputs that git ignores too, and those outside the workspace.</summary>
    public void Follow(ChangeFilter relevance)
    {
        foreach (
            var folder in relevance.OtherFolders().Select(Root.Absolute).Where(folder => !_folders.Contains(folder))
        )
        {
            Watch(folder);
        }
    }

    /// <summary>Waits a short while for an event, and then until the burst is over. Null where events were lost, so that anything may have changed.</summary>
    public HashSet<WorkspacePath>? Take(ChangeFilter relevance, TimeSpan wait, CancellationToken stop)
    {
        var (changed, isLost) = (new HashSet<WorkspacePath>(), false);
        var (began, lastEdit) = (Stopwatch.StartNew(), default(Stopwatch));
        bool IsOver() =>
            stop.IsCancellationRequested
            || (
                lastEdit is null
                    ? began.Elapsed > wait
                    : (lastEdit.Elapsed > Quiet || began.Elapsed > LongestBurst)
                        && !(File.Exists($"{_index}.lock") && began.Elapsed < LongestCheckout)
            );

        while (!IsOver())
        {
            if (!_events.TryTake(out var path, 10, CancellationToken.None))
                continue;
            isLost |= path is null;
            var files = path is null ? [] : FilesAt(Root.Relative(path), relevance).FindAll(relevance.Counts);
            changed.UnionWith(files);
            if (path is null || files.Count > 0)
                lastEdit = Stopwatch.StartNew();
        }

        if (isLost)
            WatchTree(relevance.Workspace.Checkout, WorkspacePath.Root);
        if (
            isLost
            || changed.Any(file =>
                file.Name is ".gitignore"
                || (_listed?.Files.Untracked.Contains(file) == true && !Path.Exists(Root.Absolute(file)))
            )
        )
        {
            _listed = null;
        }
        return isLost ? null : changed;
    }

    public void Dispose()
    {
        _watcher?.Dispose();
        _events.Dispose();
    }

    private void Report(string? path) => _events.Add(path);

    /// <summary>A folder that comes or goes has one event for all that is in it.</summary>
    private List<WorkspacePath> FilesAt(WorkspacePath path, ChangeFilter relevance)
    {
        var (sources, kind) = (relevance.Workspace.Checkout.Sources, FileStamp.Of(Root.Absolute(path)).Kind);
        if (path.Value.Split('/').Any(part => part is ".git" or StateFolder.Name or "node_modules"))
            return [];

        List<WorkspacePath> files =
            kind == FileKind.Folder
                ? (relevance.MayHoldInputs(path) ? WatchTree(relevance.Workspace.Checkout, path) : [])
                : [path, .. sources.Listing.Under(path)];
        if (path.Name is ".gitignore")
            WatchTree(Checkout.Open(Root.Folder, _first.Notices, new()), path.Parent, disposes: true);
        if (
            _listed is var (listed, _)
            && files.Exists(file =>
                !file.IsOutside
                && !listed.Contains(file)
                && FileStamp.Of(Root.Absolute(file)).Exists
                && !sources.IsIgnored(file)
            )
        )
        {
            _listed = null;
        }
        return files;
    }

    /// <summary>Each folder is watched before it is read, so that no file slips between. Returns the files.</summary>
    private List<WorkspacePath> WatchTree(Checkout checkout, WorkspacePath start, bool disposes = false)
    {
        using var owned = disposes ? checkout : null;
        var isIgnored = checkout.Sources.IsIgnored(start, isFolder: true);
        Watch(Root.Absolute(start));
        return Disk.Walk(Root, start, folder =>
            !FileListing.IsNeverSource(folder.Name)
            && (isIgnored || !checkout.Sources.IsIgnored(folder, isFolder: true))
            && Watch(Root.Absolute(folder))
        );
    }

    private bool Watch(string folder)
    {
        _folders.Add(folder);
        try
        {
            (_watcher ??= OperatingSystem.IsLinux() ? new Inotify(Report) : new TreeWatcher(Root.Folder, Report)).Add(
                folder
            );
        }
        catch (IOException error)
        {
            _first.Notices.Warn(
                $"the system gives no more watches, so pando looks for changes by itself, which is slower: {error.Message}. Raise that limit, or give --poll."
            );
            var poller = new Poller(Report);
            foreach (var known in _folders)
                poller.Add(known);
            _watcher?.Dispose();
            _watcher = poller;
        }

        return true;
    }
}
