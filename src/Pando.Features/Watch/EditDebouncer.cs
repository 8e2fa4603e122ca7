using System.Collections.Concurrent;
using System.Diagnostics;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Watch;

/// <summary>
/// Watches the workspace's folders, and groups the file system's events into bursts: edits that come close together, to
/// files that some task may read. Since it sees every file that is added, it also knows when git's last listing of the
/// files can be reused.
/// </summary>
internal sealed class EditDebouncer : IDisposable
{
    private const int QueuePollMilliseconds = 10;

    /// <summary>A burst is over when no edit has come for this long.</summary>
    private static readonly TimeSpan QuietPeriod = TimeSpan.FromMilliseconds(40);

    /// <summary>Ends a burst whose edits never pause. It counts from the start of the wait.</summary>
    private static readonly TimeSpan MaxBurstDuration = TimeSpan.FromSeconds(2);

    /// <summary>A burst goes on while git holds its lock, but git may have died and left the lock behind.</summary>
    private static readonly TimeSpan MaxGitLockWait = TimeSpan.FromSeconds(20);

    /// <summary>The full paths that have changed. A null entry means that events were lost.</summary>
    private readonly BlockingCollection<string?> _events = [];
    private readonly WorkspaceRoot _root;
    private readonly Notices _notices;
    private readonly string? _gitIndexFile;
    private readonly FolderWatches _watches;
    private CachedListing? _cachedListing;

    private EditDebouncer(WorkspaceRoot root, Notices notices, string? gitIndexFile, bool shouldPoll)
    {
        _root = root;
        _notices = notices;
        _gitIndexFile = gitIndexFile;
        _watches = new FolderWatches(root, notices, shouldPoll, path => _events.Add(path));
    }

    /// <summary>Starts to watch the checkout's source folders.</summary>
    public static EditDebouncer Start(Checkout checkout, bool shouldPoll)
    {
        var gitIndexFile = FindGitIndex(checkout.Git);
        var debouncer = new EditDebouncer(checkout.Root, checkout.Notices, gitIndexFile, shouldPoll);
        debouncer.WatchTree(checkout, WorkspacePath.Root);
        return debouncer;
    }

    /// <summary>Opens a workspace, and keeps its listing of files for the next call.</summary>
    /// <param name="open">
    /// Opens the workspace. It gets the last listing if that is still valid, and otherwise null.
    /// </param>
    /// <param name="getCheckout">Gives the checkout of what was opened.</param>
    public T OpenWithCachedListing<T>(Func<FileListing?, T> open, Func<T, Checkout> getCheckout)
    {
        // The stamp is read first, so that a change to the index during the opening invalidates the new listing.
        var indexStamp = _gitIndexFile is null ? default : FileStamp.Read(_gitIndexFile);
        var validListing = _cachedListing?.IndexStamp == indexStamp ? _cachedListing.Files : null;

        var opened = open(validListing);
        _cachedListing = new CachedListing(getCheckout(opened).Sources.Listing, indexStamp);
        return opened;
    }

    /// <summary>Also watches the inputs that git ignores, and those outside the workspace.</summary>
    public void WatchUnlistedInputs(ChangeFilter filter)
    {
        foreach (var folder in filter.FindUnlistedInputFolders().Select(_root.ToAbsolute))
        {
            if (!_watches.Contains(folder))
                _watches.Add(folder);
        }
    }

    /// <summary>Waits up to a timeout for an edit, and then until the burst of edits is over.</summary>
    /// <returns>The files that changed. Null if events were lost, so that anything may have changed.</returns>
    public HashSet<WorkspacePath>? WaitForEdits(ChangeFilter filter, TimeSpan timeout, CancellationToken stop)
    {
        var changedFiles = new HashSet<WorkspacePath>();
        var hasLostEvents = false;
        var sinceStart = Stopwatch.StartNew();
        Stopwatch? sinceLastEdit = null;

        // The timeout applies only until the first edit.
        bool IsDone() =>
            sinceLastEdit is null
                ? sinceStart.Elapsed > timeout
                : IsBurstOver(sinceStart.Elapsed, sinceLastEdit.Elapsed);

        while (!stop.IsCancellationRequested && !IsDone())
        {
            if (!_events.TryTake(out var path, QueuePollMilliseconds, CancellationToken.None))
                continue;

            if (path is null)
            {
                hasLostEvents = true;
                sinceLastEdit = Stopwatch.StartNew();
                continue;
            }

            var files = HandleEvent(_root.ToRelative(path), filter).FindAll(filter.IsRelevant);
            changedFiles.UnionWith(files);
            if (files.Count > 0)
                sinceLastEdit = Stopwatch.StartNew();
        }

        if (hasLostEvents)
        {
            WatchTree(filter.Workspace.Checkout, WorkspacePath.Root);
            _cachedListing = null;
            return null;
        }

        // These change the list of files without touching git's index, so its stamp would not show them.
        if (changedFiles.Any(file => IsGitIgnoreFile(file) || IsDeletedUntrackedFile(file)))
            _cachedListing = null;

        return changedFiles;
    }

    /// <summary>The queue of events is left open, since a watcher's thread may still be adding one.</summary>
    public void Dispose() => _watches.Dispose();

    private static string? FindGitIndex(GitRepository? git)
    {
        var path = git?.TryQuery("rev-parse", "--git-path", "index");
        return path is null ? null : Path.GetFullPath(path, git!.Top);
    }

    private static bool IsGitIgnoreFile(WorkspacePath file) => file.Name is ".gitignore";

    private bool IsBurstOver(TimeSpan sinceStart, TimeSpan sinceLastEdit)
    {
        if (sinceLastEdit <= QuietPeriod && sinceStart <= MaxBurstDuration)
            return false;

        var isGitAtWork = File.Exists($"{_gitIndexFile}.lock") && sinceStart < MaxGitLockWait;
        return !isGitAtWork;
    }

    private bool IsDeletedUntrackedFile(WorkspacePath file) =>
        _cachedListing is not null
        && _cachedListing.Files.Untracked.Contains(file)
        && !Path.Exists(_root.ToAbsolute(file));

    /// <summary>
    /// Updates the watches and the cached listing for one event, and returns the files that it is about.
    /// </summary>
    private List<WorkspacePath> HandleEvent(WorkspacePath path, ChangeFilter filter)
    {
        if (path.Value.Split('/').Any(part => part is ".git" or StateFolder.Name or "node_modules"))
            return [];

        var files = ExpandToFiles(path, filter);
        if (IsGitIgnoreFile(path))
        {
            // Folders that were ignored may now hold sources. Only a fresh checkout reads the new rules.
            using var freshCheckout = Checkout.Open(_root.Folder, _notices, new Timeline());
            WatchTree(freshCheckout, path.Parent);
        }

        if (files.Exists(file => IsNewSource(file, filter.Workspace.Checkout)))
            _cachedListing = null;

        return files;
    }

    /// <summary>
    /// The files that an event is about. A folder that appears or disappears has one event for all the files in it. A
    /// folder that appears is also watched from now on, if it may hold inputs.
    /// </summary>
    private List<WorkspacePath> ExpandToFiles(WorkspacePath path, ChangeFilter filter)
    {
        var checkout = filter.Workspace.Checkout;
        var isFolder = FileStamp.Read(_root.ToAbsolute(path)).Kind == FileKind.Folder;

        // The path is a file, or it is gone. If it was a folder, the listing still has the files that were in it.
        if (!isFolder)
            return [path, .. checkout.Sources.Listing.GetFilesUnder(path)];

        return filter.MayHoldInputs(path) ? WatchTree(checkout, path) : [];
    }

    private bool IsNewSource(WorkspacePath file, Checkout checkout)
    {
        if (_cachedListing is null || file.IsOutside || _cachedListing.Files.Contains(file))
            return false;

        return FileStamp.Read(_root.ToAbsolute(file)).Exists && !checkout.Sources.IsIgnored(file);
    }

    /// <summary>Watches a folder and those below it, and returns their files.</summary>
    private List<WorkspacePath> WatchTree(Checkout checkout, WorkspacePath start)
    {
        // A start that git ignores is watched for the sake of ignored inputs, so its subfolders are wanted too.
        var includesIgnored = checkout.Sources.IsIgnored(start, isFolder: true);

        // Each folder is watched before it is read, so that a file created in between is not missed.
        bool WatchAndEnter(WorkspacePath folder)
        {
            if (FileListing.IsNeverSource(folder.Name))
                return false;
            if (!includesIgnored && checkout.Sources.IsIgnored(folder, isFolder: true))
                return false;

            _watches.Add(_root.ToAbsolute(folder));
            return true;
        }

        _watches.Add(_root.ToAbsolute(start));
        return Disk.Walk(_root, start, WatchAndEnter);
    }

    /// <summary>A listing of the files, and the stamp that git's index had when it was made.</summary>
    private sealed record CachedListing(FileListing Files, FileStamp IndexStamp);
}
