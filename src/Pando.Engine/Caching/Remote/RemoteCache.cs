using System.Collections.Concurrent;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Platform.RemoteStores;

namespace Pando.Engine.Caching.Remote;

/// <summary>The cache that machines share, as one run sees it. Whatever goes wrong with it costs hits, and never the run.</summary>
internal sealed class RemoteCache(
    RemoteSettings settings,
    LocalStore local,
    Checkout checkout,
    CancellationToken interruption
) : IDisposable
{
    private readonly Lazy<IRemoteStore> _store = new(() => RemoteStoreFactory.Create(settings.Address));
    private readonly RemoteArchive _parcel = new(local, Secrets.Variable(Secrets.SigningKey));
    private readonly RetryPolicy _retries = new(interruption);
    private readonly WorkQueue _uploads = new(Transfer.MostAtOnce);
    private readonly ConcurrentDictionary<Digest, Lazy<CacheEntry?>> _fetched = new();
    private readonly ConcurrentDictionary<string, bool> _warned = new();
    private volatile bool _writes = settings.Writes;

    /// <summary>Raised when a task looks here, having missed locally.</summary>
    public event Action? Asked;

    public bool IsUp => !_retries.HasGivenUp;

    public bool Writes => _writes && IsUp;

    /// <summary>The entry, with its blobs in the local store. Each key is asked for once.</summary>
    public CacheEntry? Fetch(Digest key, TaskOutputs files)
    {
        Asked?.Invoke();
        return _fetched.GetOrAdd(key, _ => new(() => IsUp ? Download(key, files) : null)).Value;
    }

    /// <param name="entry">One that is in the local store.</param>
    /// <param name="files">Its task's outputs.</param>
    /// <param name="inherited">Gives the blobs that the entries of its dependencies bring.</param>
    /// <param name="replaces">Whether to send it without asking if it is there.</param>
    public void Upload(CacheEntry entry, TaskOutputs files, Func<HashSet<Digest>> inherited, bool replaces) =>
        Send(entry.Key, () =>
        {
            if (RemoteEntryValidator.Fault(entry, files) is { } fault)
            {
                checkout.Notices.Debug($"{entry.Task} is not uploaded, since no other machine would take it: {fault}");
            }
            else if (replaces || !Has(entry.Key))
            {
                Put(
                    entry.Key,
                    entry,
                    files.Task.Requirements.Outputs is { } tool ? Packaged(entry, tool.Packaged()) : [],
                    inherited()
                );
            }
        });

    /// <summary>No protocol can delete an entry, so an empty parcel takes its place.</summary>
    public void Withdraw(Digest key) => Send(key, () =>
        {
            if (Has(key))
                Put(key, null, [], []);
        });

    /// <summary>Waits for the uploads.</summary>
    public void Dispose()
    {
        _retries.StartAwaitingUploads();
        if (!_uploads.Wait(TimeSpan.FromSeconds(1)))
        {
            checkout.Notices.Progress($"waiting for uploads to {settings.Shown}");
            _uploads.Wait(Timeout.InfiniteTimeSpan);
        }

        _retries.Dispose();
        if (_store.IsValueCreated)
            _store.Value.Dispose();
    }

    private Dictionary<Digest, string> Packaged(CacheEntry entry, IEnumerable<(string Name, string Path)> supplied)
    {
        var outputs = entry.Outputs.ToLookup(output => output.Path.Name.ToString());
        return supplied
            .SelectMany(file =>
                outputs[Path.GetFileName(file.Path)]
                    .Where(output =>
                        output.Size == FileStamp.Following(file.Path).Size
                        && output.Digest == checkout.Digests.Following(checkout.Root.Relative(file.Path)).Digest
                    )
                    .Select(output => (output.Digest, file.Name))
            )
            .DistinctBy(found => found.Digest)
            .ToDictionary();
    }

    private CacheEntry? Download(Digest key, TaskOutputs files)
    {
        using var measured = checkout.Timeline.Measure($"look up {files.Task}", "remote");
        try
        {
            using var parcel = _retries.Read(transfer => Receive(key, transfer));
            return parcel is null
                ? null
                : _parcel.Unpack(
                    key,
                    parcel,
                    entry =>
                        _ = RemoteEntryValidator.Fault(entry, files) is { } fault
                            ? throw new InvalidDataException(fault)
                            : 0,
                    name => files.Task.Requirements.Outputs?.Locate(name)
                );
        }
        catch (InvalidDataException error)
        {
            Warn(
                "entry",
                $"{files.Task} runs again, because its entry in {settings.Shown} cannot be used: {error.Message}. A run that writes there replaces it; --verbose names any others."
            );
        }
        catch (RemoteException error)
        {
            var isOneMiss = error.Kind == FailureKind.OneEntry;
            var consequence = isOneMiss ? "That counts as a miss" : "The run goes on without it";
            Warn("store", $"the remote cache {settings.Shown} cannot be read: {error.Message}. {consequence}.");
            if (!isOneMiss)
                _retries.GiveUp();
        }
        catch (Exception error) when (error is OperationCanceledException || Disk.IsFailure(error))
        {
            checkout.Notices.Debug($"the remote entry of {files.Task} was not fetched: {error.Message}");
        }

        return null;
    }

    private Spool? Receive(Digest key, Transfer transfer)
    {
        var parcel = new Spool();
        void Read(Stream body)
        {
            var buffer = new byte[Transfer.PieceSize];
            var spooled = new SpoolStream(parcel);
            while (!transfer.Cancellation.IsCancellationRequested)
            {
                var count = body.Read(buffer);
                if (count == 0)
                    return;

                RemoteArchive.CheckPiece(buffer.AsSpan(0, count), parcel.Length);
                spooled.Write(buffer, 0, count);
                transfer.RecordReceived(count);
            }
        }

        return _store.Value.Get(key.ToString(), Read, transfer) ? parcel : null;
    }

    private bool Has(Digest key) => _retries.Upload(transfer => _store.Value.Has(key.ToString(), transfer));

    private void Put(Digest key, CacheEntry? entry, Dictionary<Digest, string> packaged, HashSet<Digest> inherited)
    {
        using var measured = checkout.Timeline.Measure($"upload {entry?.Task}", "remote");
        using var parcel = _parcel.Pack(key, entry, packaged, inherited);
        _retries.Upload(transfer =>
        {
            _store.Value.Put(key.ToString(), parcel, entry?.Duration ?? TimeSpan.Zero, transfer);
            return true;
        });
    }

    private void Send(Digest key, Action send) =>
        _uploads.Add(() =>
        {
            try
            {
                if (Writes)
                    send();
            }
            catch (RemoteException error)
            {
                Warn(
                    "store",
                    $"the remote cache {settings.Shown} cannot be written: {error.Message}. The results stay on this machine."
                );
                if (error.Kind != FailureKind.OneEntry)
                    _writes = false;
            }
            catch (Exception error) when (error is OperationCanceledException || Disk.IsFailure(error))
            {
                checkout.Notices.Debug($"{key} was not uploaded: {error.Message}");
            }
        });

    /// <summary>Only the first of each sort is a warning.</summary>
    private void Warn(string sort, string message)
    {
        if (_warned.TryAdd(sort, true))
            checkout.Notices.Warn(message);
        else
            checkout.Notices.Debug(message);
    }
}
