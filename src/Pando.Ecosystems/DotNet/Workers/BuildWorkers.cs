using System.Text;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Observing;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>
/// The workers of one command: one for each SDK in use, started when it is first needed. A worker is a child process
/// (Pando.MSBuild) that hosts an SDK's MSBuild, and evaluates and builds projects on request. Under <c>watch</c>,
/// workers come from a pool and go back to it. The compiler server, which this class also starts, is not a worker: it
/// is Roslyn's own process, to which builds hand their compiling.
/// </summary>
internal sealed class BuildWorkers(EcosystemContext context) : IDisposable
{
    /// <summary>From this many projects on, a worker runs long enough to gain from optimised code.</summary>
    private const int ManyProjects = 32;

    // The runtime reads these numbers as hexadecimal.
    private const string SixtyFourMegabytes = "4000000";
    private const string OneSecondInMilliseconds = "3E8";

    private readonly WorkerFiles _files = new(context.Checkout);
    private readonly Dictionary<Sdk, WorkerProcess> _workers = [];
    private readonly HashSet<Sdk> _sdksWithCompilerServer = [];
    private readonly Lock _lock = new();

    /// <summary>
    /// Whether a project may load MSBuild tasks that the workspace itself compiles. If so, no worker is pooled, since
    /// it could not unload such a task when that is rebuilt.
    /// </summary>
    public Func<bool> MayLoadWorkspaceTasks { get; set; } = () => true;

    /// <summary>
    /// Whether workers run under a filter. That must be decided before it is known what they will build.
    /// </summary>
    public bool AreObserved => context.Settings.Observe != ObserveMode.Off && ObservationSupport.WhyRefused is null;

    /// <summary>
    /// Unpacks the worker's assembly if need be, and returns its path. The assembly also holds pando's MSBuild tasks.
    /// </summary>
    public string GetAssemblyPath()
    {
        lock (_lock)
            return _files.EnsureUnpacked();
    }

    /// <param name="sdk">The SDK whose MSBuild the worker runs.</param>
    /// <param name="projectCount">How many projects the request is about. A new worker is tuned for that.</param>
    public WorkerProcess GetOrStart(Sdk sdk, int projectCount = 1)
    {
        lock (_lock)
        {
            if (_workers.TryGetValue(sdk, out var current) && current.IsRunning)
                return current;

            current?.Dispose();
            var pooled = context.WorkerPool?.Take(sdk);
            var worker = pooled is { IsRunning: true } ? pooled : StartWorker(sdk, projectCount);
            _workers[sdk] = worker;
            return worker;
        }
    }

    /// <summary>
    /// Starts the compiler server, if it is not running, while MSBuild is still busy with other things. The server
    /// outlives the worker, so it must not inherit the runtime settings that suit the worker's short life.
    /// </summary>
    public void StartCompilerServer(Sdk sdk)
    {
        var compiler = Path.Join(sdk.Folder, "Roslyn", "bincore", "csc.dll");
        lock (_lock)
        {
            var isFirstCall = _sdksWithCompilerServer.Add(sdk);
            if (!isFirstCall || !File.Exists(compiler))
                return;
        }

        // Any call of the compiler with -shared starts the server.
        var command = new Command(
            [sdk.Host, "exec", compiler, "-shared", "-noconfig", "-help"],
            sdk.Folder,
            new Dictionary<string, string?> { ["DOTNET_HOST_PATH"] = sdk.Host }
        );

        // A failure is ignored: this only saves time, and the build starts the server itself if need be.
        Threads.Start(() => Threads.CaptureException(() => RunSilently(command)));
    }

    /// <summary>Runs a target, and writes MSBuild's log as it comes.</summary>
    public ActionResult Build(
        Sdk sdk,
        string project,
        string target,
        IReadOnlyDictionary<string, string> properties,
        Action<ReadOnlySpan<byte>> writeLog,
        Observation? observation,
        CancellationToken cancellation
    )
    {
        var worker = GetOrStart(sdk);
        var hasSucceeded = false;
        void Request() =>
            hasSucceeded = worker.Send(
                id => new BuildRequest(id, project, target, properties, GetNodeCount(target)),
                reply => writeLog(Encoding.UTF8.GetBytes(((LogReply)reply).Text + "\n")),
                cancellation
            );

        string? interference = null;
        if (worker.Observer is null)
        {
            Request();
        }
        else
        {
            interference = worker.Observer.Observe(
                observation,
                Disk.GetRealPath(Path.GetDirectoryName(project)!),
                Request
            );
        }

        var result = hasSucceeded ? ActionResult.Success : ActionResult.Failure;
        return result with { Interference = interference };
    }

    public void Dispose()
    {
        foreach (var (sdk, worker) in _workers)
        {
            if (!TryReturnToPool(sdk, worker))
                worker.Dispose();
        }

        _workers.Clear();
        _files.Dispose();
    }

    private static void RunSilently(Command command)
    {
        using var process = ChildProcess.Start(command, StreamRouting.Default);
        process.ForwardOutput(_ => { });
    }

    /// <summary>
    /// The JIT settings of a worker. Most of MSBuild comes compiled ahead of time, and recompiling its hot code (tiered
    /// compilation) costs more than it gains, so both cases avoid that. For many projects it is off, and the remaining
    /// code is optimised on first use. For few, quick unoptimised code is cheaper, so it stays on, but waits until a
    /// second has passed in which no new code ran.
    /// </summary>
    private static (string Name, string? Value)[] GetJitVariables(int projectCount) =>
        projectCount >= ManyProjects
            ? [("DOTNET_TieredCompilation", "0")]
            : [("DOTNET_TieredPGO", "0"), ("DOTNET_TC_CallCountingDelayMs", OneSecondInMilliseconds)];

    private WorkerProcess StartWorker(Sdk sdk, int projectCount)
    {
        var observer = AreObserved ? new WorkerObserver(new MSBuildRoles(sdk, context.Checkout.Root)) : null;
        return WorkerProcess.Start(CreateCommand(sdk, projectCount), observer);
    }

    private Command CreateCommand(Sdk sdk, int projectCount)
    {
        var assembly = GetAssemblyPath();
        var variables = context.Variables.WithChanges([
            ("DOTNET_HOST_PATH", sdk.Host),
            .. GetJitVariables(projectCount),
        ]);
        variables[SharedItems.TasksAssemblyVariable] = assembly;

        // A worker needs throughput and not short pauses, so it collects garbage rarely and with no background thread.
        variables["DOTNET_gcConcurrent"] = "0";
        variables["DOTNET_GCgen0size"] = SixtyFourMegabytes;

        // An idle thread that spins takes a core from another MSBuild node, or from the compiler.
        variables["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0";

        var runtimeConfig = Path.Join(sdk.Folder, "MSBuild.runtimeconfig.json");
        string[] arguments = [sdk.Host, "exec", "--runtimeconfig", runtimeConfig, assembly, sdk.Folder];
        return new Command(arguments, context.Checkout.Root.Folder, variables);
    }

    private int GetNodeCount(string target)
    {
        // An MSBuild node (a helper process) takes a second to start, and a restore gives it little to do.
        // So a restore uses only half the cores.
        var cores = Environment.ProcessorCount;
        var usefulNodes = target == BuildRequest.Restore ? (cores + 1) / 2 : cores;
        return Math.Min(context.Settings.Parallelism, usefulNodes);
    }

    private bool TryReturnToPool(Sdk sdk, WorkerProcess worker)
    {
        // Dispose deletes a temporary folder, and a worker cannot run on without the assemblies in it.
        if (context.WorkerPool is null || MayLoadWorkspaceTasks() || _files.IsTemporary)
            return false;

        return context.WorkerPool.TryAdd(sdk, worker);
    }
}
