using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Workers;

/// <summary>The MSBuild workers of one command: one for each SDK in use, started when it is first needed.</summary>
internal sealed class BuildWorkers(EcosystemContext context) : IDisposable
{
    private const string Program = "Pando.MSBuild.dll";
    private static readonly Lazy<(string Name, byte[] Content)[]> Files = new(() =>
        [
            .. new[] { Program, "Microsoft.Build.Locator.dll" }.Select(name =>
                (name, new EmbeddedFiles(typeof(BuildWorkers)).Bytes("worker/" + name))
            ),
        ]
    );
    private readonly Dictionary<Sdk, WorkerProcess> _running = [];
    private readonly HashSet<Sdk> _woken = [];
    private readonly Lock _turn = new();
    private string? _temporaryFolder;

    /// <summary>Differs between builds of pando whose workers might answer differently.</summary>
    public static Digest Identity { get; } = Digest.Of(Files.Value[0].Content);

    /// <summary>Whether a project may load build tasks that the workspace itself compiles.</summary>
    public Func<bool> LoadsOwnTasks { get; set; } = () => true;

    /// <summary>The worker's assembly on disk. It also holds pando's build tasks.</summary>
    public string Assembly
    {
        get
        {
            lock (_turn)
                return field ??= Path.Join(Unpack(), Program);
        }
    }

    /// <summary>The worker for a request about so many projects.</summary>
    public WorkerProcess For(Sdk sdk, int projects = 1)
    {
        lock (_turn)
        {
            if (_running.TryGetValue(sdk, out var worker) && worker.Failure is null)
                return worker;
            worker?.Dispose();
            if (context.WorkerPool?.Take(sdk) is { Failure: null } warm)
                return _running[sdk] = warm;

            var variables = context.Variables.With([("DOTNET_HOST_PATH", sdk.Host), .. JitFor(projects)]);
            variables[SharedItems.TasksProperty] = Assembly;
            variables["DOTNET_gcConcurrent"] = "0";
            variables["DOTNET_GCgen0size"] = "4000000";

            // An idle thread that spins takes a core from another node, or from the compiler.
            variables["DOTNET_ThreadPool_UnfairSemaphoreSpinLimit"] = "0";
            string[] argv =
            [
                sdk.Host,
                "exec",
                "--runtimeconfig",
                Path.Join(sdk.Folder, "MSBuild.runtimeconfig.json"),
                Assembly,
                sdk.Folder,
            ];
            return _running[sdk] = new(new(argv, context.Checkout.Root.Folder, variables));
        }
    }

    /// <summary>
    /// Has the compiler server start, if it is not running, while MSBuild is still busy with other things.
    /// It lives on, and so must not inherit the settings that suit the worker's short life.
    /// </summary>
    public void WakeCompiler(Sdk sdk)
    {
        var compiler = Path.Join(sdk.Folder, "Roslyn", "bincore", "csc.dll");
        lock (_turn)
        {
            if (!_woken.Add(sdk) || !File.Exists(compiler))
                return;
        }

        var wake = new Command(
            [sdk.Host, "exec", compiler, "-shared", "-noconfig", "-help"],
            sdk.Folder,
            new Dictionary<string, string?> { ["DOTNET_HOST_PATH"] = sdk.Host }
        );
        Threads.Start(() =>
            Threads.Attempt(() =>
            {
                using var client = ChildProcess.Start(wake, StreamRouting.Default);
                client.Pump(_ => { });
            })
        );
    }

    /// <summary>Runs a target, writing MSBuild's log as it comes.</summary>
    public bool Build(
        Sdk sdk,
        string project,
        string target,
        IReadOnlyDictionary<string, string> properties,
        Action<ReadOnlySpan<byte>> write,
        CancellationToken cancellation
    ) =>
        For(sdk)
            .Ask(
                id => new BuildRequest(id, project, target, properties, NodesFor(target)),
                reply => write(System.Text.Encoding.UTF8.GetBytes(((Logged)reply).Text + "\n")),
                cancellation
            );

    public void Dispose()
    {
        foreach (
            var (_, worker) in _running.Where(pair =>
                context.WorkerPool is null
                || LoadsOwnTasks()
                || _temporaryFolder is not null
                || !context.WorkerPool.Keep(pair.Key, pair.Value)
            )
        )
        {
            worker.Dispose();
        }
        _running.Clear();
        if (_temporaryFolder is not null)
            Disk.Try(() => Directory.Delete(_temporaryFolder, recursive: true));
    }

    /// <summary>
    /// Most of MSBuild comes compiled ahead of time, and compiling its hot code again costs a run more than it gains.
    /// For many projects, the rest is best optimised at once. For few, that waits until a second (3E8 ms) passes with no new code.
    /// </summary>
    private static (string, string?)[] JitFor(int projects) =>
        projects >= 32
            ? [("DOTNET_TieredCompilation", "0")]
            : [("DOTNET_TieredPGO", "0"), ("DOTNET_TC_CallCountingDelayMs", "3E8")];

    private static string WriteTo(string folder)
    {
        foreach (
            var (name, content) in Files.Value.Where(file =>
                !Disk.TryRead(Path.Join(folder, file.Name)).AsSpan().SequenceEqual(file.Content)
            )
        )
        {
            Disk.WriteAtomically(Path.Join(folder, name), file => file.Write(content));
        }
        return folder;
    }

    /// <summary>A node takes a second to start, and a restore gives it little to do.</summary>
    private int NodesFor(string target) =>
        Math.Min(
            context.Settings.Parallelism,
            target == BuildRequest.Restore ? (Environment.ProcessorCount + 1) / 2 : Environment.ProcessorCount
        );

    private string Unpack()
    {
        try
        {
            return _temporaryFolder ?? WriteTo(context.Checkout.State.PathOf("worker"));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return WriteTo(_temporaryFolder = Directory.CreateTempSubdirectory("pando-").FullName);
        }
    }
}
