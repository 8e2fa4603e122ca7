using Pando.Config;
using Pando.Engine.Caching;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Changes;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Selection;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Testing;

namespace Pando.Engine.Testing;

/// <summary>
/// A workspace on a <see cref="FakeDisk"/>. <c>new FakeRepo("app: lib", "lib:")</c> states a whole graph: each line
/// is a project's folder, and then those that it depends on. Each call reads the files again, as a command would.
/// </summary>
internal sealed class FakeRepo
{
    public FakeRepo(params string[] graph)
    {
        foreach (var line in graph)
        {
            var parts = line.Split(':');
            Disk.Write($"{parts[0]}/{FakeEcosystem.ManifestName}", parts[1]);
        }
    }

    public FakeDisk Disk { get; init; } = new();

    public FakeExecutor Executor { get; } = new();

    /// <summary>As <c>--env-var</c> sets them.</summary>
    public Dictionary<string, string> Variables { get; } = [];

    /// <summary>Changes each project before the engine sees it, as another ecosystem would have described it.</summary>
    public Func<DiscoveredProject, DiscoveredProject> Adjust { get; set; } = project => project;

    /// <summary>Writes <c>pando.yaml</c>.</summary>
    public FakeRepo Configure(string yaml) => Write("pando.yaml", yaml);

    public FakeRepo Write(string path, string text)
    {
        Disk.Write(path, text);
        return this;
    }

    public Workspace Open()
    {
        var checkout = Disk.OpenCheckout();
        var noFlags = MapNode.FromTexts(new(new("the flags", ""), 0, 0));
        var settings = ConfigFiles.Load(new(checkout.Root, checkout.Notices), new(null, [], noFlags, []));
        return Workspace.Open(
            checkout,
            settings,
            Variables,
            [new FakeEcosystem(checkout, Adjust)],
            new FakeActionFactory()
        );
    }

    /// <summary>The names of the projects that the flags select, if these files have changed.</summary>
    public string[] Select(SelectionCriteria criteria, params string[] changed)
    {
        using var workspace = Open();
        var changes = new ChangeSet(
            workspace.Checkout,
            changed.Select(file => new WorkspacePath(file)),
            new Dictionary<WorkspacePath, byte[]?>()
        );
        var filter = new ProjectFilter(workspace, () => ChangeImpact.Find(workspace, changes));
        return [.. filter.Select(criteria).Select(project => project.Name)];
    }

    public string[] AffectedBy(params string[] changed) => Select(new() { Affected = true }, changed);

    /// <param name="tasks">As after <c>pando run</c>, with spaces between them.</param>
    /// <param name="options">The flags.</param>
    public List<PlannedTask> Plan(string tasks, PlanOptions? options = null) => Plan(Open(), tasks, options);

    /// <summary>The key of each task in the plan, by its id, as <c>why</c> would make it.</summary>
    public Dictionary<string, TaskKey> Keys(string tasks, PlanOptions? options = null)
    {
        using var workspace = Open();
        var plan = Plan(workspace, tasks, options);
        using var cache = RunCache.Open(workspace, plan, new(CanRead: false));

        var keys = new Dictionary<string, TaskKey>();
        foreach (var task in plan)
        {
            var taskCache = TaskCache.Open(cache, task, isReadOnly: true);
            taskCache.Predict();
            if (taskCache.Key is { } key)
                keys[task.Id.Text] = key;
        }

        return keys;
    }

    /// <summary>The ids of the tasks whose keys a change moves, in order.</summary>
    public string[] KeysChangedBy(string tasks, Action<FakeRepo> change)
    {
        var before = Keys(tasks);
        change(this);
        var moved = Keys(tasks).Where(pair => pair.Value.Hash != before.GetValueOrDefault(pair.Key)?.Hash);
        return [.. moved.Select(pair => pair.Key).Order(StringComparer.Ordinal)];
    }

    /// <summary>
    /// Runs tasks through <see cref="Executor"/>, with the cache off. By default they go one at a time, by name.
    /// </summary>
    public RunResult Run(string tasks, RunOptions? options = null, PlanOptions? planOptions = null)
    {
        using var workspace = Open();
        var plan = Plan(workspace, tasks, planOptions);
        using var cache = RunCache.Open(workspace, plan, new(CanRead: false, CanWrite: false));
        options ??= new(Parallelism: 1, IsAlphabetical: true, StopsAtFirstFailure: false);

        using var runner = new Runner(plan, cache, options, Executor, new SilentListener());
        using var timeLimit = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        return runner.Run(timeLimit.Token);
    }

    private static List<PlannedTask> Plan(Workspace workspace, string tasks, PlanOptions? options)
    {
        var request = TaskRequest.Resolve(workspace, tasks.Split(' '));
        var asked = request.FindTasks(workspace.Projects, workspace.Projects.ToHashSet(), Partition.Whole, _ => true);
        return new Planner(workspace, options ?? new()).Plan(asked);
    }

    private sealed class SilentListener : IRunListener
    {
        public void OnTaskStarted(TaskRun run) { }

        public void OnTaskOutput(TaskRun run) { }

        public void OnTaskFinished(TaskRun run) { }
    }
}
