using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Workers;
using Pando.Model.Actions;
using Pando.Platform;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>
/// Restores all the projects of a run together, and only those whose inputs changed or whose results are gone. Each
/// task calls <see cref="Register"/> before the run starts, and <see cref="EnsureRestored"/> before it works. The first
/// such call restores for all of them. The disk holds the restore for only one set of global properties, so a task with
/// another set makes it start over.
/// </summary>
internal sealed class NuGetRestorer(Checkout checkout, BuildWorkers workers)
{
    private readonly Lock _lock = new();
    private readonly RestoreRunner _runner = new(checkout, workers);
    private readonly Lazy<RestoreRecords> _records = new(() => RestoreRecords.Load(checkout));

    /// <summary>The projects that tasks will need restored, for each set of global properties.</summary>
    private readonly Dictionary<string, HashSet<DotNetProject>> _registeredProjects = [];

    /// <summary>Each project's errors in the latest restore, or null if it was restored.</summary>
    private readonly Dictionary<DotNetProject, string?> _errors = [];

    /// <summary>The global properties that the projects on disk are restored with. Null if that is unknown.</summary>
    private string? _restoredPropertiesKey;

    /// <summary>Whether to fail if a tracked <c>packages.lock.json</c> is out of date, and not to rewrite it.</summary>
    public bool KeepsLockfiles { get; set; }

    /// <summary>Announces that a task will need the project restored, so that one restore can serve all.</summary>
    public void Register(DotNetProject project, IReadOnlyDictionary<string, string> properties)
    {
        var propertiesKey = ToKey(properties);
        _registeredProjects.TryAdd(propertiesKey, []);
        _registeredProjects[propertiesKey].Add(project);
    }

    /// <summary>
    /// Makes the next task check the restore again. Call it before running a command that restores by itself.
    /// </summary>
    public void Invalidate()
    {
        lock (_lock)
            _restoredPropertiesKey = null;
    }

    /// <summary>
    /// Restores every project that was registered with these properties, unless that is done. Returns whether this
    /// project is restored, and writes the errors to the task's log if it is not. <paramref name="force"/> includes the
    /// projects that are up to date, and has no effect if an earlier call has done the restore.
    /// </summary>
    public bool EnsureRestored(
        DotNetProject project,
        IReadOnlyDictionary<string, string> properties,
        bool force,
        ActionContext context
    )
    {
        lock (_lock)
        {
            var propertiesKey = ToKey(properties);
            if (_restoredPropertiesKey != propertiesKey)
            {
                _errors.Clear();
                Restore(
                    _registeredProjects[propertiesKey],
                    new RestoreOptions(properties, force),
                    context.Cancellation
                );
                _restoredPropertiesKey = propertiesKey;
            }

            if (_errors[project] is not { } errors)
                return true;

            context.WriteLine(errors);
            return false;
        }
    }

    /// <summary>
    /// Restores projects before any task is planned, and returns the errors of those that failed. Each task still
    /// checks its own restore, since an earlier task may add packages to a feed, or clean the project.
    /// </summary>
    public Dictionary<DotNetProject, string> RestoreBeforePlanning(
        IEnumerable<DotNetProject> projects,
        IReadOnlyDictionary<string, string> properties
    )
    {
        lock (_lock)
        {
            _errors.Clear();
            _restoredPropertiesKey = null;
            Restore(projects, new RestoreOptions(properties, IsForced: false), CancellationToken.None);

            var failures = _errors.Where(entry => entry.Value is not null);
            return failures.ToDictionary(entry => entry.Key, entry => entry.Value!);
        }
    }

    /// <summary>The packages that the last restore gave a project.</summary>
    public IReadOnlyList<ResolvedPackage> GetPackages(DotNetProject project) => _records.Value.GetPackages(project);

    private static string ToKey(IReadOnlyDictionary<string, string> properties) =>
        string.Join('\n', properties.Select(property => $"{property.Key}={property.Value}"));

    /// <summary>Restores the stale ones among the projects and their references, and notes each one's errors.</summary>
    private void Restore(IEnumerable<DotNetProject> roots, RestoreOptions options, CancellationToken cancellation)
    {
        var projects = DotNetProject.IncludeReferences(roots);
        foreach (var project in projects)
            _errors[project] = null;

        // One run of NuGet has one SDK and one set of properties.
        var staleProjects = options.IsForced ? projects : FindStale(projects, options);
        var groups = staleProjects
            .Where(project => project.Sdk is not null)
            .GroupBy(project => (Sdk: project.Sdk!, Properties: ToKey(GetNuGetProperties(project, options))));
        foreach (var group in groups)
            RestoreGroup(group.Key.Sdk, [.. group], options, cancellation);
    }

    private List<DotNetProject> FindStale(List<DotNetProject> projects, RestoreOptions options) =>
        checkout.Timeline.Measure("check restores", () =>
            _records.Value.FindStale(projects, ToKey(options.Properties))
        );

    /// <summary>
    /// Restores projects in one NuGet run. One project's failure fails the whole run, so the others are tried again
    /// without it.
    /// </summary>
    private void RestoreGroup(
        Sdk sdk,
        List<DotNetProject> group,
        RestoreOptions options,
        CancellationToken cancellation
    )
    {
        var remaining = group.ToList();
        while (remaining.Count > 0)
        {
            var failureLog = _runner.Run(sdk, remaining, GetNuGetProperties(group[0], options), cancellation);
            if (failureLog is null)
            {
                _records.Value.RecordSuccess(remaining, ToKey(options.Properties));
                return;
            }

            RecordErrors(remaining, failureLog, cancellation);
            remaining.RemoveAll(project => _errors[project] is not null);
        }
    }

    /// <summary>If the log blames no project, or the run was cancelled, all of them fail with the whole log.</summary>
    private void RecordErrors(List<DotNetProject> projects, string log, CancellationToken cancellation)
    {
        var errorsByProject = RestoreLog.GetErrorsByProject(log, projects);
        if (errorsByProject.Count == 0 || cancellation.IsCancellationRequested)
            errorsByProject = projects.ToDictionary(project => project, _ => log.TrimEnd());

        foreach (var (project, errors) in errorsByProject)
            _errors[project] = errors;
    }

    /// <summary>What NuGet is run with: the tasks' properties, the project's own, and those that steer NuGet.</summary>
    private IReadOnlyDictionary<string, string> GetNuGetProperties(DotNetProject project, RestoreOptions options)
    {
        var properties = project.Globals.GetForRestore(options.Properties);

        // Without this, NuGet keeps what it resolved last time, even if a floating version has a newer match.
        if (options.IsForced)
            properties["RestoreForce"] = "true";

        if (!KeepsLockfiles || !HasTrackedLockfile(project))
            return properties;

        // A lockfile names the versions of referenced projects, so a release's version would make it out of date.
        var withoutVersion = properties.Where(property => property.Key is not ("Version" or "PackageVersion"));
        return new Dictionary<string, string>(withoutVersion) { ["RestoreLockedMode"] = "true" };
    }

    private bool HasTrackedLockfile(DotNetProject project) =>
        project.Declared.LockfilePaths.Select(checkout.Root.ToRelative).Any(checkout.Sources.Listing.IsTracked);

    /// <param name="Properties">The global properties of the tasks that need the restore.</param>
    /// <param name="IsForced">Whether to restore even the projects that are up to date.</param>
    private sealed record RestoreOptions(IReadOnlyDictionary<string, string> Properties, bool IsForced);
}
