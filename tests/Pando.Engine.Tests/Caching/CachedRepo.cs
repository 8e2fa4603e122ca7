using Pando.Config;
using Pando.Engine.Caching;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

/// <summary>
/// A workspace with one project, <c>lib</c>, and a cache of its own. It is in a temporary folder, because outputs are
/// stored from and restored to the real disk. No process is started.
/// </summary>
internal sealed class CachedRepo : IDisposable
{
    private readonly TemporaryFolder _folder = TemporaryFolder.Create();

    /// <summary>These variables override the config, so they would lead a test to a real remote cache.</summary>
    static CachedRepo()
    {
        Environment.SetEnvironmentVariable("PANDO_REMOTE_CACHE", null);
        Environment.SetEnvironmentVariable("PANDO_REMOTE_MODE", null);
    }

    public CachedRepo()
    {
        Root = Path.Join(Disk.GetRealPath(_folder.Path), "repo");
        CacheFolder = Path.Join(_folder.Path, "cache");
        Write(".gitignore", "dist/\n");
        Write($"lib/{FakeEcosystem.ManifestName}", "");
        Write("lib/a.txt", "one");
        Write("pando.yaml", "tasks: {build: {outputs: [dist/**]}}");
        OnBuild(() => Write("lib/dist/out.txt", $"built from {Read("lib/a.txt")}"));
    }

    public string Root { get; private set; }

    public string CacheFolder { get; }

    public FakeExecutor Executor { get; } = new();

    public List<string> Warnings { get; } = [];

    public Func<DiscoveredProject, DiscoveredProject> Adjust { get; set; } = project => project;

    /// <summary>The log of <c>lib:build</c> in the last run.</summary>
    public string LastLog { get; private set; } = "";

    /// <summary>Sets what <c>lib:build</c> does. It also prints its folder.</summary>
    public void OnBuild(Action work, int exitCode = 0)
    {
        Executor.Behaviours["lib:build"] = context =>
        {
            work();
            context.WriteLine($"building in {Root}");
            return new ActionResult(exitCode);
        };
    }

    public void Write(string path, string text)
    {
        var fullPath = Path.Join(Root, path);
        Directory.CreateDirectory(Path.GetDirectoryName(fullPath)!);
        File.WriteAllText(fullPath, text);
    }

    /// <summary>Returns null if the file does not exist.</summary>
    public string? Read(string path) => TextFile.TryRead(Path.Join(Root, path));

    public void Delete(string path) => File.Delete(Path.Join(Root, path));

    /// <summary>Gives the checkout another path, as a second clone would have.</summary>
    public void Move()
    {
        Directory.Move(Root, Root + "-moved");
        Root += "-moved";
    }

    /// <summary>Runs <c>lib:build</c>, and returns what the cache did for it.</summary>
    public CacheStatus Build(bool isForced = false)
    {
        using var workspace = Open();
        var plan = Plan(workspace);
        using var cache = RunCache.Open(workspace, plan, new CacheOptions(CanRead: !isForced) { Folder = CacheFolder });
        var options = new RunOptions(Parallelism: 1, IsAlphabetical: true, StopsAtFirstFailure: false);
        using var runner = new Runner(plan, cache, options, Executor, new SilentListener());
        using var timeLimit = new CancellationTokenSource(TimeSpan.FromSeconds(30));
        using var result = runner.Run(timeLimit.Token);

        var run = result.Tasks[^1];
        LastLog = "";
        run.Output.ReadLines(line => LastLog += line);
        return run.Cache;
    }

    /// <summary>Returns what <c>pando why lib:build</c> would give as the reasons for a miss.</summary>
    public string Why()
    {
        using var workspace = Open();
        var plan = Plan(workspace);
        using var cache = RunCache.Open(workspace, plan, new CacheOptions { Folder = CacheFolder });

        var explanation = CacheExplanation.Predict(cache, plan.Single()).Explanation.Value;
        return explanation.Reason ?? string.Join("; ", explanation.Changes);
    }

    public void Dispose() => _folder.Dispose();

    private static List<PlannedTask> Plan(Workspace workspace) =>
        new Planner(workspace, new PlanOptions()).Plan([workspace.Tasks.Find(new TaskId("lib", "build"))!]);

    private Workspace Open()
    {
        var notices = new Notices((_, message) => Warnings.Add(message));
        var checkout = Checkout.Open(new WorkspaceRoot(Root), git: null, notices, new Timeline());
        var noFlags = MapNode.FromTexts(new(new("the flags", ""), 0, 0));
        var settings = ConfigFiles.Load(new(checkout.Root, notices), new(null, [], noFlags, []));

        var variables = new Dictionary<string, string>();
        var ecosystem = new FakeEcosystem(checkout, Adjust);
        return Workspace.Open(checkout, settings, variables, [ecosystem], new FakeActionFactory());
    }

    private sealed class SilentListener : IRunListener
    {
        public void OnTaskStarted(TaskRun run) { }

        public void OnTaskOutput(TaskRun run) { }

        public void OnTaskFinished(TaskRun run) { }
    }
}
