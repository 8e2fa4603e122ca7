using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching;

/// <summary>The cache in <see cref="CacheMode.Restore"/>: from a task's key to its entry, and back. A file that cannot be read or written costs a hit, never the run.</summary>
internal sealed class StoredResultCache : TaskCache
{
    private readonly RunCache _cache;
    private readonly PlannedTask _task;
    private readonly Checkout _checkout;
    private readonly TaskOutputs _files;
    private readonly CancellationToken _cancellation;
    private OutputCollector? _harvest;

    /// <param name="cache">The run's cache.</param>
    /// <param name="task">A task whose dependencies have ended.</param>
    /// <param name="onlyLooks">Whether to predict, and change nothing.</param>
    /// <param name="cancellation">Ends the task's probe.</param>
    public StoredResultCache(RunCache cache, PlannedTask task, bool onlyLooks, CancellationToken cancellation = default)
    {
        (_cache, _task, _checkout, _cancellation) = (cache, task, cache.Workspace.Checkout, cancellation);
        _files = new(cache.Workspace, task, cache.Records);
        WhyUncached = task.WhyUncached ?? (cache.IsCached(task) ? null : "the cache is off");
        if (WhyUncached is null || task.Requirements.Outputs is not null || (onlyLooks && cache.IsKeyed(task)))
            Key = MakeKey();
        if (WhyUncached is null && !onlyLooks)
            Attempt(() => WhyUncached = _files.Unlink() is { } link ? $"its output folder {link} is a link" : null);
    }

    /// <summary>Why a stored entry was not used, if there was one.</summary>
    public string? Refusal { get; private set; }

    /// <summary>Where the entry that was found is.</summary>
    public CacheStatus Source { get; private set; } = CacheStatus.Local;

    public RunRecord? Record => _files.Record;

    private bool IsPortable => _task.Definition.Settings is { IsPortable: true };

    private bool IsStored => WhyUncached is null && _cache.Options.Writes;

    public bool HasEntry()
    {
        var found = false;
        Attempt(() => found = Find() is not null);
        return found;
    }

    public override CachePrediction Predict()
    {
        var isHit = PredictEntry() is not null;
        var onMiss = WhyUncached is null ? CacheStatus.Miss : CacheStatus.Off;
        return new(isHit ? Source : onMiss, new(() => CacheExplanation.Compare(_cache, _task, this, isHit)));
    }

    public override CacheHit? TryReuse(ActionContext context) =>
        Restore(context.Write) is { } entry ? new(Source, entry.Duration) : null;

    /// <summary>The entry that a run would restore. Dependents are then predicted on its outputs, or else on those that are there.</summary>
    private CacheEntry? PredictEntry()
    {
        CacheEntry? hit = null;
        Attempt(() => hit = Find() is var (entry, restoration) && restoration.HasAllBlobs(_cache.Store) ? entry : null);
        if (Key is null)
            return null;
        var outputs = hit?.Outputs ?? [];
        if (hit is null)
        {
            Attempt(() =>
                outputs = WhyUncached is null
                    ? Record?.Outputs ?? []
                    : NewHarvest().Gather(passed: true, written: null, _ => false)
            );
        }
        _cache.SetOutcome(_task, Key.With(outputs, Key.Seen));
        return hit;
    }

    /// <summary>Restores the outputs and replays the log. Null on a miss.</summary>
    private CacheEntry? Restore(Action<ReadOnlySpan<byte>> write)
    {
        try
        {
            if (Find() is not var (entry, restoration))
                return null;
            if (!entry.Log.IsWhole(_cache.Store) || !restoration.Apply(_cache.Store))
            {
                _cache.Store.IsSuspect = true;
                _checkout.Notices.Debug($"{_task} runs again: some of its entry is missing or damaged");
                return null;
            }

            _cache.Reader.Forget(restoration.Changed, _task.Project);
            entry.Log.Replay(_cache.Store, (entry.Root, _checkout.Root.Folder), _cache.Options.Colour, write);
            if (Source == CacheStatus.Remote)
                _cache.Committer.Attempt(() => _cache.Store.Put(entry));
            else
                _cache.Store.Touch(entry.Key);
            _cache.Share(entry, _files, Source);
            _cache.Clashes.Add(_task, entry.Outputs);
            if (
                Record is null
                || Record.Entry != entry.Key
                || Record.Key != Key!.Hash
                || !Record
                    .Outputs.Select(output => output.Digest)
                    .SequenceEqual(entry.Outputs.Select(output => output.Digest))
            )
            {
                Note(Key, entry.Key, entry.Duration, entry.Outputs);
            }
            _cache.SetOutcome(
                _task,
                Key!.With(entry.Outputs, new(ForDependents(restoration.Seen), [Behind(Key)]), HashSurface())
            );
            return entry;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            _checkout.Notices.Warn($"{_task} runs again, because its outputs cannot be restored: {error.Message}");
            return null;
        }
    }

    public override void BeforeRun() =>
        Attempt(() =>
        {
            if (WhyUncached is not null)
                _checkout.Notices.Debug($"{_task} is not cached: {WhyUncached}");
            var groundwork = new OutputCleaner(_cache.Workspace, _files);
            if (IsStored || _task.Call.Release is not null)
                groundwork.ClearDeclared();
            if (_task.Requirements.Outputs is { } tool)
                groundwork.ClearMisleading(tool, Key);
            if (_cache.IsKeyed(_task) || !_files.Declared.IsEmpty)
                _harvest = NewHarvest();
        });

    /// <summary>Records what the run left, and stores it if it passed.</summary>
    public override void AfterRun(FinishedRun run)
    {
        var doubt = _cache.Keys.CheckNamed(_task, Key);
        if (run.Passed && doubt is not null)
            _checkout.Notices.Warn($"{_task} was not cached, because {doubt}");

        var passed = run.Passed && doubt is null;
        var log = run.Log;
        var duration = run.Duration;
        if (_task.Definition.Action is not null || IsStored)
            _cache.Reader.Forget();
        _cache.Keys.Reconsider(_task.Project);
        Attempt(() =>
        {
            var outputs = _harvest?.Gather(passed, run.Result.WrittenFiles, digest =>
                _cache.InputContents!.ContainsKey(digest)
            )
                ?? [];
            _cache.Clashes.Add(_task, outputs);
            var changed = passed ? Key?.Seen.OwnChange(_checkout.Digests) : null;
            if (changed is not null && IsStored)
                EntryCommitter.ReportChange(_checkout.Notices, _task.Id, changed.Value);
            if (_harvest?.Doubt is { } doubt && passed)
                _checkout.Notices.Debug($"{_task} was not stored: {doubt}");

            var isSound = passed && changed is null && _harvest is { Doubt: null };
            var bound = isSound && IsStored && !IsPortable && IsTiedToPath(outputs);
            Note(isSound ? Key : null, Record?.Entry ?? default, duration, outputs);

            // A task that is not cached may change its own inputs, as a formatter does, so its key is made from what it left.
            Key ??= isSound && _cache.IsKeyed(_task) ? MakeKey() : null;
            if (!isSound || Key is null)
                return;
            var seen = new InputSnapshot(_harvest!.Seen, [Behind(Key)]);
            var stored =
                bound || _task.Requirements.Outputs is not { } tool
                    ? outputs
                    : outputs.FindAll(output => !tool.IsBookkeeping(output.Path));
            _cache.SetOutcome(
                _task,
                Key.With(IsStored ? stored : outputs, new(ForDependents(_harvest.Seen), seen.Basis), HashSurface())
            );
            if (IsStored && !log.IsIncomplete)
                Store(bound ? Key.At(_checkout.Root) : Key.Hash, stored, seen, log, duration);
        });
    }

    public override void Withdraw()
    {
        foreach (var key in IsStored && Key is not null ? [Key.Hash, Key.At(_checkout.Root)] : Array.Empty<Digest>())
        {
            Disk.TryDelete(_cache.Store.EntryPath(key));
            if (!_cache.Options.Reads)
                _cache.Remote?.Withdraw(key);
        }
    }

    private Digest? HashSurface() => _task.Requirements.Outputs?.HashSurface();

    private OutputCollector NewHarvest() =>
        new(
            _cache.Workspace,
            _files,
            watchesIgnored: _task.WhyUncached is not null
                && _files.Declared.IsEmpty
                && _task.Definition.Action is { IsCacheableByDefault: false }
        );

    private TaskKey? MakeKey()
    {
        if (_task.LacksDependency || _task.Keyed.Any(dependency => _cache.OutcomeOf(dependency) is null))
        {
            WhyUncached ??= _task.LacksDependency
                ? "the run leaves out something that it depends on"
                : "pando cannot vouch for a task that it depends on";
            return null;
        }

        TaskKey? key = null;
        Attempt(() => key = _cache.Keys.Of(_task, dependency => _cache.OutcomeOf(dependency)!, _cancellation));
        foreach (var file in _cache.InputContents is null ? [] : key?.Files ?? [])
            _cache.InputContents!.TryAdd(file.State.Digest, true);
        return key;
    }

    private (CacheEntry, OutputRestorer)? Find()
    {
        if (WhyUncached is not null || !_cache.Options.Reads)
            return null;
        CacheEntry? In(Func<Digest, CacheEntry?> store) =>
            (_task.Requirements.Outputs is { MayBePortable: false } && !IsPortable ? null : store(Key!.Hash))
            ?? store(Key!.At(_checkout.Root));

        if (Usable(In(_cache.Store.Find)) is { } local)
            return local;
        Source = CacheStatus.Remote;
        return _cache.Remote is { } remote ? Usable(In(key => remote.Fetch(key, _files))) : null;
    }

    private (CacheEntry, OutputRestorer)? Usable(CacheEntry? entry)
    {
        if (entry is null)
            return null;

        var restoration = new OutputRestorer(_checkout, _files, entry);
        if (
            (
                Refusal =
                    DateTime.UtcNow - entry.StoredAt >= _task.Definition.Settings?.Expires
                        ? "its entry has expired"
                        : restoration.Refusal
            )
            is not null
        )
        {
            _checkout.Notices.Debug($"{_task} runs again: {Refusal}");
        }
        return Refusal is null ? (entry, restoration) : null;
    }

    private InputSnapshot Behind(TaskKey key) =>
        _task.RivalOutputs.Count > 0 || key.Seen.Basis.Any(dependency => dependency.HasAnyOf(_files.Declared))
            ? key.Seen.Without(_files.Declared)
            : key.Seen;

    private List<FileSnapshot> ForDependents(List<FileSnapshot> outputs) =>
        _task.Requirements.Outputs is { } tool ? outputs.FindAll(output => !tool.IsPrivate(output.Path)) : outputs;

    private bool IsTiedToPath(List<OutputFile> outputs) =>
        _task.Requirements.Outputs is { MayBePortable: false }
        || outputs.Exists(output =>
            _task.Requirements.Outputs?.IsBookkeeping(output.Path) != true
            && OutputCollector.HoldsPath(output, _checkout.Root)
        );

    private void Note(TaskKey? key, Digest entry, TimeSpan duration, IReadOnlyList<OutputFile> outputs)
    {
        _cache.Records.Set(_task, new(_task.Id, key?.Hash ?? default, entry, duration, outputs));
        if (key is not null && _task.Requirements.Outputs is { IsIncremental: true } tool)
            new OutputCleaner(_cache.Workspace, _files).Note(tool, key);
    }

    private void Store(Digest key, List<OutputFile> outputs, InputSnapshot seen, Spool log, TimeSpan duration)
    {
        if (!_files.Declared.IsEmpty && outputs.Count == 0)
        {
            _checkout.Notices.Warn(
                $"{_task} left no file that its outputs match ({string.Join(", ", _task.Definition.Outputs)}), so a hit will restore none."
            );
        }

        CacheEntry? entry = null;
        var store = _cache.Store;
        _cache.Committer.Attempt(() =>
        {
            foreach (var output in outputs.Where(output => output.IsFile))
                store.PutFile(_checkout.Root.Absolute(output.Path), output.Digest, output.Size);
            entry = new(
                key,
                _task.Id,
                _checkout.Root.Folder,
                duration,
                outputs,
                StoredParts.Put(Key!.Parts, store),
                StoredLog.Of(log, _cache.Options.Colour, store)
            );
        });

        // The outputs are checked now, since a later task may rightly change them.
        if (entry is not null && seen.OwnChange(_checkout.Digests) is null)
        {
            _cache.Committer.Add(entry, seen.Basis[0], () =>
            {
                _cache.Records.Set(_task, _cache.Records.Of(_task)! with { Entry = key });
                _cache.Share(entry, _files, CacheStatus.Miss);
            });
        }
    }

    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            _checkout.Notices.Warn($"{_task} is not cached: {error.Message}");
            WhyUncached ??= error.Message;
        }
    }
}
