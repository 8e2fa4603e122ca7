using System.Collections.Concurrent;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Observed;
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

/// <summary>
/// The cache as one run of a plan sees it. It holds the stores and readers that all tasks share, and the result of each
/// task so far, which goes into the keys of its dependents. It also holds the checkout's lock, which keeps two pando
/// processes from changing outputs at once. Disposing of it saves its state, waits for uploads, and trims the local
/// store to its size limit.
/// </summary>
internal sealed class RunCache : IDisposable
{
    // Both are indexed by a task's place in the plan.
    private readonly DependencyResult?[] _results;
    private readonly bool[] _needsKey;

    private readonly SelfWrittenFiles _selfWrittenFiles;
    private readonly Lock _taskCountLock = new();
    private IDisposable? _checkoutLock;

    /// <summary>How many of the tasks that need the checkout's lock have not ended yet.</summary>
    private int _tasksNeedingCheckout;

    private RunCache(
        Workspace workspace,
        IReadOnlyList<PlannedTask> plan,
        CacheOptions options,
        RunRecords records,
        CancellationToken interruption
    )
    {
        var checkout = workspace.Checkout;
        Workspace = workspace;
        Options = options;
        Store = new LocalStore(options.Folder);
        Records = records;
        InputReader = new InputReader(workspace);
        _selfWrittenFiles = new SelfWrittenFiles(checkout.State);
        Observation = new ObservationServices(workspace, records);
        var ownFiles = new OwnObservedFiles(workspace, records, Observation.Generated);
        Keys = new KeyBuilder(workspace, InputReader, _selfWrittenFiles, ownFiles);
        Committer = new EntryCommitter(checkout, Store, Records);
        Conflicts = new OutputConflicts(checkout);

        _results = new DependencyResult?[plan.Count];
        _needsKey = FindTasksThatNeedKeys(plan);
        _tasksNeedingCheckout = plan.Count(NeedsCheckoutLock);

        if (plan.Any(task => task.Requirements.ToolOutputs is not null))
            InputContents = new ConcurrentDictionary<Digest, bool>();

        if (workspace.Settings.Remote is { } remoteSettings && plan.Any(IsCached))
            Remote = new RemoteCache(remoteSettings, Store, checkout, interruption);

        Sharing = new EntrySharing(Remote, plan.Count);
    }

    public Workspace Workspace { get; }

    public CacheOptions Options { get; }

    public LocalStore Store { get; }

    /// <summary>Null if no remote cache is configured, or if no task in the plan is cached.</summary>
    public RemoteCache? Remote { get; }

    public EntrySharing Sharing { get; }

    public RunRecords Records { get; }

    public InputReader InputReader { get; }

    public KeyBuilder Keys { get; }

    public EntryCommitter Committer { get; }

    public OutputConflicts Conflicts { get; }

    public ObservationServices Observation { get; }

    /// <summary>
    /// The set of the hashes of all input files read so far. The values mean nothing. It shows which outputs of a build
    /// tool that tracks its own outputs, as MSBuild does, are copies of inputs. Null if no task has such a tool.
    /// </summary>
    public ConcurrentDictionary<Digest, bool>? InputContents { get; }

    /// <summary>Loads the records of earlier runs, and prepares the cache for a plan.</summary>
    public static RunCache Open(
        Workspace workspace,
        IReadOnlyList<PlannedTask> plan,
        CacheOptions options,
        CancellationToken interruption = default
    )
    {
        var records = RunRecords.Load(workspace.Checkout.State);
        var cache = new RunCache(workspace, plan, options, records, interruption);
        if (cache.Remote is not null)
            cache.WarnIfNotPortable(plan);

        return cache;
    }

    /// <summary>Whether the task is cacheable, and <c>--no-cache</c> is not set.</summary>
    public bool IsCached(PlannedTask task) => (Options.CanRead || Options.CanWrite) && task.WhyUncached is null;

    /// <summary>
    /// Whether the task needs a key: to be cached, to check its incremental build, or for a dependent's key.
    /// </summary>
    public bool NeedsKey(PlannedTask task) => _needsKey[task.Index];

    /// <summary>Returns null if the task has no trustworthy result. Its dependents are then not cached.</summary>
    public DependencyResult? GetResult(PlannedTask task) => _results[task.Index];

    public void SetResult(PlannedTask task, DependencyResult? result) => _results[task.Index] = result;

    /// <summary>
    /// Sets the result of a skipped task. It did nothing itself, but its dependents still depend on its dependencies.
    /// </summary>
    public void SetSkippedResult(PlannedTask task)
    {
        var dependencies = task.KeyedDependencies.OrderBy(dependency => dependency.Id.Text, StringComparer.Ordinal);
        var dependencyResults = dependencies.Select(GetResult).ToList();
        if (task.LacksDependency || dependencyResults.Contains(null))
        {
            SetResult(task, null);
            return;
        }

        var key = Digest.Compute(dependencyResults.Select(result => $"{result!.Key} {result.Outputs}"));
        var snapshot = new InputSnapshot(files: [], dependencyResults.ConvertAll(result => result!.Snapshot));
        SetResult(task, new DependencyResult(key, Outputs: default, snapshot, CoversAllSources: false));
    }

    /// <summary>Forgets all that was read. Call this when a task has run, since it may have changed any file.</summary>
    public void InvalidateAll()
    {
        InputReader.InvalidateAll();
        Observation.Reader.InvalidateAll();
    }

    /// <summary>
    /// Takes the checkout's lock if any task needs it, waiting while another pando holds it. <see cref="OnTaskEnded"/>
    /// or <see cref="Dispose"/> releases it.
    /// </summary>
    public void LockCheckout(CancellationToken cancellation)
    {
        if (_tasksNeedingCheckout == 0)
            return;

        // A pando that a task started goes ahead without the lock, or it and its parent would deadlock.
        var checkout = Workspace.Checkout;
        var isStartedByTask = PathCase.Comparer.Equals(
            Command.InheritedVariables.GetValueOrDefault(TaskCall.RootVariable),
            checkout.Root.Folder
        );
        if (isStartedByTask)
            return;

        var hasWaited = false;
        void OnWaiting()
        {
            hasWaited = true;
            checkout.Notices.Progress("waiting for another pando in this checkout");
        }

        string GetPath() => checkout.State.PreparePath("lock");
        _checkoutLock = FileLock.Take("the lock of this checkout", GetPath, checkout.Notices, OnWaiting, cancellation);

        // The other pando may have changed both the records and the files.
        if (hasWaited)
        {
            Records.Reload();
            InvalidateAll();
        }
    }

    /// <summary>
    /// Notes that a task has ended, or will never start. After the last task that needs it, the checkout is unlocked.
    /// </summary>
    public void OnTaskEnded(PlannedTask task)
    {
        lock (_taskCountLock)
        {
            if (!NeedsCheckoutLock(task))
                return;

            _tasksNeedingCheckout--;
            if (_tasksNeedingCheckout == 0)
                FlushAndUnlock();
        }
    }

    public void Dispose()
    {
        var checkout = Workspace.Checkout;
        using var measurement = checkout.Timeline.Measure("save state");
        if (_tasksNeedingCheckout > 0)
            FlushAndUnlock();

        Records.Save();
        InputReader.Save();
        Workspace.ObservedFiles.Save();
        Workspace.ObservationNotes.Save();
        Remote?.Dispose();
        Disk.Try(() => new StoreMaintenance(Store).EnforceLimit(Workspace.Settings.CacheMaxSize, checkout.Notices));
    }

    private bool[] FindTasksThatNeedKeys(IReadOnlyList<PlannedTask> plan)
    {
        var needsKey = new bool[plan.Count];

        // Going backwards visits each task after all its dependents.
        foreach (var task in plan.Reverse())
        {
            var hasIncrementalBuild = task.Requirements.ToolOutputs is not null;
            if (IsCached(task) || hasIncrementalBuild)
                needsKey[task.Index] = true;

            // A task passes the need on to its dependencies only if its outputs are restored from the cache. In the
            // other mode, it is merely skipped, based on its last run in this checkout.
            if (!needsKey[task.Index] || task.Definition.CacheMode != CacheMode.Restore)
                continue;

            foreach (var dependency in task.KeyedDependencies)
                needsKey[dependency.Index] = true;
        }

        return needsKey;
    }

    /// <summary>
    /// Whether pando may hash, restore or delete the task's outputs. A persistent task, such as a server, is left out,
    /// since it would hold the lock for ever.
    /// </summary>
    private bool NeedsCheckoutLock(PlannedTask task) =>
        !task.Definition.IsPersistent
        && task.Definition.CacheMode == CacheMode.Restore
        && (NeedsKey(task) || !task.Source.Outputs.IsEmpty);

    /// <summary>Warns about entries that will be of no use to a checkout at another path.</summary>
    private void WarnIfNotPortable(IReadOnlyList<PlannedTask> plan)
    {
        foreach (var task in plan)
        {
            if (!IsCached(task) || task.Definition.Settings is { IsPortable: true })
                continue;
            if (task.Requirements.ToolOutputs is { MayBePortable: false, PortabilityAdvice: { } advice })
                Workspace.Checkout.Notices.Warn(advice);
        }
    }

    private void FlushAndUnlock()
    {
        Committer.Flush();
        _selfWrittenFiles.Save();
        _checkoutLock?.Dispose();
    }
}
