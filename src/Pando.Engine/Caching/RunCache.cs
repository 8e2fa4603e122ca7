using System.Collections.Concurrent;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Outputs;
using Pando.Engine.Caching.Remote;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Caching;

/// <summary>The cache as one run sees it: what its tasks share, and the outcome of each so far.</summary>
internal sealed class RunCache : IDisposable
{
    private readonly DependencyResult?[] _outcomes;
    private readonly CacheEntry?[] _entries;
    private readonly bool[] _isKeyed;
    private readonly Lock _counting = new();
    private readonly SelfWrittenFiles _written;
    private IDisposable? _checkoutLock;
    private int _keyedLeft;

    public RunCache(
        Workspace workspace,
        IReadOnlyList<PlannedTask> plan,
        CacheOptions options,
        CancellationToken interruption = default
    )
    {
        (Workspace, Options) = (workspace, options);
        Store = new(options.Folder);
        Records = new(workspace.Checkout.State);
        Reader = new(workspace);
        _written = new(workspace.Checkout.State);
        Keys = new(workspace, Reader, _written);
        Committer = new(workspace.Checkout, Store, Records);
        Clashes = new(workspace.Checkout);
        _outcomes = new DependencyResult?[plan.Count];
        _entries = new CacheEntry?[plan.Count];
        _isKeyed = new bool[plan.Count];
        foreach (
            var task in plan.Reverse()
                .Where(task => _isKeyed[task.Index] || IsCached(task) || task.Requirements.Outputs is not null)
        )
        {
            _isKeyed[task.Index] = true;
            foreach (var dependency in task.Definition.CacheMode == CacheMode.Restore ? task.Keyed : [])
                _isKeyed[dependency.Index] = true;
        }

        _keyedLeft = plan.Count(Touches);
        InputContents = plan.Any(task => task.Requirements.Outputs is not null) ? new() : null;
        Remote =
            workspace.Settings.Remote is { } remote && plan.Any(IsCached)
                ? new(remote, Store, workspace.Checkout, interruption)
                : null;
        if (Remote is not null)
            WarnIfNotPortable(plan);
    }

    public Workspace Workspace { get; }

    public CacheOptions Options { get; }

    public LocalStore Store { get; }

    public RemoteCache? Remote { get; }

    public RunRecords Records { get; }

    public InputReader Reader { get; }

    public KeyBuilder Keys { get; }

    public EntryCommitter Committer { get; }

    public OutputConflicts Clashes { get; }

    /// <summary>The content of every input read so far, where some tool may copy inputs by their dates.</summary>
    public ConcurrentDictionary<Digest, bool>? InputContents { get; }

    public bool IsCached(PlannedTask task) => (Options.Reads || Options.Writes) && task.WhyUncached is null;

    /// <summary>Whether the task's key is needed, by itself or by a dependent.</summary>
    public bool IsKeyed(PlannedTask task) => _isKeyed[task.Index];

    /// <summary>Null if its result cannot be vouched for, so that nothing built on it is cached.</summary>
    public DependencyResult? OutcomeOf(PlannedTask task) => _outcomes[task.Index];

    public void SetOutcome(PlannedTask task, DependencyResult? outcome) => _outcomes[task.Index] = outcome;

    /// <summary>Notes the entry that a task stored or restored, and passes it on to the remote cache where this run writes there.</summary>
    public void Share(CacheEntry entry, TaskOutputs files, CacheStatus use)
    {
        // A build may copy the outputs of all that it depends on. Whoever has its key has had those entries already.
        static IEnumerable<PlannedTask> Used(PlannedTask task) =>
            task.Dependencies.Where(other => task.UseOf(other) == DependencyUse.Outputs);
        HashSet<Digest> Inherited() =>
            files.Task.Requirements.Outputs is null
                ? []
                :
                [
                    .. Graphs
                        .Reachable(Used(files.Task), Used)
                        .SelectMany(dependency => _entries[dependency.Index]?.Outputs ?? [])
                        .Select(output => output.Digest),
                ];

        _entries[files.Task.Index] = entry;
        if (use != CacheStatus.Remote && Remote is { Writes: true })
            Remote.Upload(entry, files, Inherited, replaces: use == CacheStatus.Miss);
    }

    /// <summary>A task that was skipped did nothing itself, but those after it still stand on what came before it.</summary>
    public void PassOn(PlannedTask skipped)
    {
        var before = skipped
            .Keyed.OrderBy(dependency => dependency.Id.Text, StringComparer.Ordinal)
            .Select(OutcomeOf)
            .ToList();
        SetOutcome(
            skipped,
            skipped.LacksDependency || before.Contains(null)
                ? null
                : new(
                    Digest.Of(before.Select(outcome => $"{outcome!.Key} {outcome.Outputs}")),
                    default,
                    new([], before.ConvertAll(outcome => outcome!.Seen)),
                    IsWhole: false
                )
        );
    }

    /// <summary>Waits until no other pando is changing outputs in this checkout. One that a task started goes ahead, or both would wait for ever.</summary>
    public void TakeCheckout(CancellationToken cancellation)
    {
        var checkout = Workspace.Checkout;
        if (_keyedLeft == 0 || Command.Inherited.GetValueOrDefault(TaskCall.RootVariable) == checkout.Root.Folder)
            return;
        var waited = false;
        void SayWaiting()
        {
            waited = true;
            checkout.Notices.Progress("waiting for another pando in this checkout");
        }

        string Locate() => checkout.State.PathOf("lock");
        _checkoutLock = FileLock.Take("the lock of this checkout", Locate, checkout.Notices, SayWaiting, cancellation);
        if (waited)
        {
            Records.Reload();
            Reader.Forget();
        }
    }

    /// <summary>Says that a task is over, or will never start. After the last that the cache cares about, the checkout is free for others.</summary>
    public void Leave(PlannedTask task)
    {
        lock (_counting)
        {
            if (Touches(task) && --_keyedLeft == 0)
                Release();
        }
    }

    public void Dispose()
    {
        using var measured = Workspace.Checkout.Timeline.Measure("save state");
        if (_keyedLeft > 0)
            Release();
        Records.Save();
        Reader.Save();
        Remote?.Dispose();
        Disk.Try(() =>
            new StoreMaintenance(Store).Account(Workspace.Settings.CacheMaxSize, Workspace.Checkout.Notices)
        );
    }

    private void WarnIfNotPortable(IReadOnlyList<PlannedTask> plan)
    {
        foreach (var task in plan.Where(task => IsCached(task) && task.Definition.Settings is not { IsPortable: true }))
        {
            if (task.Requirements.Outputs is { MayBePortable: false, PortabilityAdvice: { } advice })
                Workspace.Checkout.Notices.Warn(advice);
        }
    }

    private bool Touches(PlannedTask task) =>
        !task.Definition.IsPersistent
        && task.Definition.CacheMode == CacheMode.Restore
        && (IsKeyed(task) || !task.Source.Outputs.IsEmpty);

    private void Release()
    {
        Committer.Flush();
        _written.Save();
        _checkoutLock?.Dispose();
    }
}
