using System.Collections.Concurrent;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Platform.RemoteStores;

namespace Pando.Engine.Caching.Remote;

/// <summary>
/// One run's connection to the cache that machines share. It downloads on demand, and uploads in the background. A
/// failure causes a miss and a warning, and never fails the run. Unless it concerns just one entry, a failed read also
/// ends all use of the cache for this run, and a failed write ends the writing.
/// </summary>
internal sealed class RemoteCache(
    RemoteSettings settings,
    LocalStore localStore,
    Checkout checkout,
    CancellationToken interruption
) : IDisposable
{
    // The categories for WarnOnce.
    private const string BadEntryWarning = "entry";
    private const string StoreFailureWarning = "store";

    /// <summary>How long the end of a run waits for uploads before it says so.</summary>
    private const int SilentWaitSeconds = 1;

    private readonly Lazy<IRemoteStore> _remoteStore = new(() => RemoteStoreFactory.Create(settings.Address));
    private readonly RemoteArchive _archiver = new(localStore, Secrets.ReadVariable(Secrets.SigningKeyVariable));
    private readonly RetryPolicy _retries = new(interruption);
    private readonly WorkQueue _uploads = new(Transfer.MaxConcurrent);
    private readonly ConcurrentDictionary<Digest, Lazy<CacheEntry?>> _downloads = new();
    private readonly ConcurrentDictionary<string, bool> _warnedCategories = new();
    private volatile bool _isWritable = settings.CanWrite;

    /// <summary>Raised when a task looks for an entry here, after a miss in the local store.</summary>
    public event Action? EntryRequested;

    /// <summary>False once the run has given up on the remote cache.</summary>
    public bool IsAvailable => !_retries.HasGivenUp;

    public bool CanWrite => _isWritable && IsAvailable;

    /// <summary>
    /// Downloads an entry, and puts its blobs (file contents) in the local store. Returns null on a miss or a failure.
    /// Each key is downloaded at most once.
    /// </summary>
    public CacheEntry? Fetch(Digest key, TaskOutputs outputs)
    {
        EntryRequested?.Invoke();
        return DownloadOnce(key, outputs);
    }

    /// <summary>Queues an entry for upload.</summary>
    /// <param name="entry">An entry that is in the local store, with the key of its slot.</param>
    /// <param name="outputs">The outputs of its task.</param>
    /// <param name="getDependencyBlobs">
    /// Gives the blobs to leave out, because its dependencies' entries have them.
    /// </param>
    /// <param name="knownAs">
    /// For a local hit, the key that it was found under. It is sent only if the remote cache lacks that. A new entry
    /// has null, and replaces what is there. </param>
    public void Upload(CacheEntry entry, TaskOutputs outputs, Func<HashSet<Digest>> getDependencyBlobs, Digest? knownAs)
    {
        QueueWrite(entry.Key, () =>
        {
            if (RemoteEntryValidator.FindProblem(entry, outputs) is { } problem)
            {
                checkout.Notices.Debug(
                    $"{entry.Task} is not uploaded, since no other machine would take it: {problem}"
                );
                return;
            }

            if (knownAs is not null && Exists(knownAs.Value))
                return;

            // A hit has not looked at the remote slot yet. Unless the entry was the head here, it may not be there.
            var isHead = !outputs.Task.IsAutoCached && (knownAs is null || knownAs == entry.Key);
            var head = isHead ? _downloads.GetValueOrDefault(entry.Key)?.Value : DownloadOnce(entry.Key, outputs);
            if (knownAs is not null && head?.Observation is { } uploaded && uploaded.Hash == entry.Observation?.Hash)
                return;

            foreach (var each in EntrySlot.Arrange(entry with { PathSets = [] }, head, outputs.Task.IsAutoCached))
            {
                // The head may be another run's entry, whose dependencies were not these.
                var isOwn = ReferenceEquals(each.Outputs, entry.Outputs);
                PutArchive(each.Key, each, FindPackageFiles(each, outputs), isOwn ? getDependencyBlobs() : []);
            }
        });
    }

    /// <summary>
    /// Queues the removal of an entry. None of the protocols can delete one, so it is replaced with an empty archive.
    /// </summary>
    public void Withdraw(Digest key)
    {
        QueueWrite(key, () =>
        {
            if (Exists(key))
                PutArchive(key, entry: null, packageFiles: [], dependencyBlobs: []);
        });
    }

    /// <summary>Waits for the uploads to finish.</summary>
    public void Dispose()
    {
        _retries.StartAwaitingUploads();
        if (!_uploads.Wait(TimeSpan.FromSeconds(SilentWaitSeconds)))
        {
            checkout.Notices.Progress($"waiting for uploads to {settings.DisplayAddress}");
            _uploads.Wait(Timeout.InfiniteTimeSpan);
        }

        _retries.Dispose();
        if (_remoteStore.IsValueCreated)
            _remoteStore.Value.Dispose();
    }

    private static void CopyResponse(Stream response, Spool archive, Transfer transfer)
    {
        var buffer = new byte[Transfer.PieceSize];
        var archiveStream = new SpoolStream(archive);
        while (!transfer.Cancellation.IsCancellationRequested)
        {
            var count = response.Read(buffer);
            if (count == 0)
                return;

            RemoteArchive.CheckPiece(buffer.AsSpan(0, count), archive.Length);
            archiveStream.Write(buffer, 0, count);
            transfer.RecordReceived(count);
        }
    }

    private CacheEntry? DownloadOnce(Digest key, TaskOutputs outputs) =>
        _downloads.GetOrAdd(key, _ => new Lazy<CacheEntry?>(() => TryDownload(key, outputs))).Value;

    private CacheEntry? TryDownload(Digest key, TaskOutputs outputs)
    {
        if (!IsAvailable)
            return null;

        using var measurement = checkout.Timeline.Measure($"look up {outputs.Task}", "remote");
        try
        {
            return Download(key, outputs);
        }
        catch (InvalidDataException error)
        {
            WarnOnce(
                BadEntryWarning,
                $"{outputs.Task} runs again, because its entry in {settings.DisplayAddress} cannot be used: "
                    + $"{error.Message}. A run that writes there replaces it; --verbose names any others."
            );
        }
        catch (RemoteException error)
        {
            var affectsOneEntry = error.Kind == FailureKind.OneEntry;
            var consequence = affectsOneEntry ? "That counts as a miss" : "The run goes on without it";
            WarnOnce(
                StoreFailureWarning,
                $"the remote cache {settings.DisplayAddress} cannot be read: {error.Message}. {consequence}."
            );
            if (!affectsOneEntry)
                _retries.GiveUp();
        }
        catch (Exception error) when (error is OperationCanceledException || Disk.IsFailure(error))
        {
            checkout.Notices.Debug($"the remote entry of {outputs.Task} was not fetched: {error.Message}");
        }

        return null;
    }

    private CacheEntry? Download(Digest key, TaskOutputs outputs)
    {
        void Validate(CacheEntry entry)
        {
            if (RemoteEntryValidator.FindProblem(entry, outputs) is { } problem)
                throw new InvalidDataException(problem);
        }

        using var archive = _retries.Read(transfer => GetArchive(key, transfer));
        if (archive is null)
            return null;
        return _archiver.Unpack(key, archive, Validate, name => outputs.Tool?.FindPackageFile(name));
    }

    private Spool? GetArchive(Digest key, Transfer transfer)
    {
        var archive = new Spool();
        var isDownloaded = false;
        try
        {
            var name = key.ToString();
            var store = _remoteStore.Value;
            isDownloaded = store.Get(name, response => CopyResponse(response, archive, transfer), transfer);
            return isDownloaded ? archive : null;
        }
        finally
        {
            if (!isDownloaded)
                archive.Dispose();
        }
    }

    /// <summary>Only writes ask this, so the request is timed and retried as an upload.</summary>
    private bool Exists(Digest key) => _retries.Upload(transfer => _remoteStore.Value.Has(key.ToString(), transfer));

    /// <summary>Packs an entry into the one file that is stored for it, and sends that. Null packs it empty.</summary>
    private void PutArchive(
        Digest key,
        CacheEntry? entry,
        Dictionary<Digest, string> packageFiles,
        HashSet<Digest> dependencyBlobs
    )
    {
        using var measurement = checkout.Timeline.Measure($"upload {entry?.Task}", "remote");
        using var archive = _archiver.Pack(key, entry, packageFiles, dependencyBlobs);
        _retries.Upload(transfer =>
        {
            _remoteStore.Value.Put(key.ToString(), archive, entry?.Duration ?? TimeSpan.Zero, transfer);

            // The retry policy needs a result, but a failure is thrown, so the value means nothing.
            return true;
        });
    }

    /// <summary>
    /// Finds the outputs that are copies of files in installed packages, and maps their hashes to those files' names.
    /// Other machines have the same packages, so the archive needs only the name.
    /// </summary>
    private Dictionary<Digest, string> FindPackageFiles(CacheEntry entry, TaskOutputs outputs)
    {
        var namesByBlob = new Dictionary<Digest, string>();

        // Only a build tool that pando knows, such as MSBuild, can say which package files it uses.
        if (outputs.Tool is null)
            return namesByBlob;

        var outputsByFileName = entry.Outputs.ToLookup(output => output.Path.Name.ToString());
        foreach (var (name, path) in outputs.Tool.GetPackageFiles())
        {
            foreach (var output in outputsByFileName[Path.GetFileName(path)])
            {
                if (IsCopyOf(output, path))
                    namesByBlob.TryAdd(output.Digest, name);
            }
        }

        return namesByBlob;
    }

    private bool IsCopyOf(OutputFile output, string fullPath) =>
        output.Size == FileStamp.ReadTarget(fullPath).Size
        && output.Digest == checkout.Digests.GetTargetState(checkout.Root.ToRelative(fullPath)).Digest;

    private void QueueWrite(Digest key, Action write) => _uploads.Add(() => TryWrite(key, write));

    private void TryWrite(Digest key, Action write)
    {
        try
        {
            if (CanWrite)
                write();
        }
        catch (RemoteException error)
        {
            WarnOnce(
                StoreFailureWarning,
                $"the remote cache {settings.DisplayAddress} cannot be written: {error.Message}. "
                    + "The results stay on this machine."
            );
            if (error.Kind != FailureKind.OneEntry)
                _isWritable = false;
        }
        catch (Exception error) when (error is OperationCanceledException || Disk.IsFailure(error))
        {
            checkout.Notices.Debug($"{key} was not uploaded: {error.Message}");
        }
    }

    /// <summary>The first message of each category is a warning. Only <c>--verbose</c> shows the later ones.</summary>
    private void WarnOnce(string category, string message)
    {
        if (_warnedCategories.TryAdd(category, true))
            checkout.Notices.Warn(message);
        else
            checkout.Notices.Debug(message);
    }
}
