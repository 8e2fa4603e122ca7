using System.Text.Json;
using Pando.Cli.Flags;
using Pando.Ecosystems.CustomExecutors;
using Pando.Engine.Caching;
using Pando.Engine.Execution;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Runs;
using Pando.Reporting.Terminal;

namespace Pando.Cli;

/// <summary>
/// What all commands that run tasks share: it turns the run flags into the engine's options, runs a plan, prints the
/// summary and writes the exports.
/// </summary>
internal sealed class RunDriver
{
    private readonly Session _session;

    /// <summary>The value of <c>--order</c>: <c>alphabetical</c>, <c>postorder</c> or null.</summary>
    private readonly string? _order;

    /// <summary>Set under <c>watch</c>, which handles Ctrl-C itself. Without it, each run listens for Ctrl-C.</summary>
    private readonly CancellationToken? _watchCancellation;

    private RunDriver(Session session, CancellationToken? watchCancellation)
    {
        _session = session;
        _watchCancellation = watchCancellation;
        _order = session.Flags.GetKeyword(RunFlags.Order);
        OutputStyle = session.Flags.GetKeyword(RunFlags.Output);
    }

    /// <summary>The value of <c>--output</c>.</summary>
    public string? OutputStyle { get; set; }

    public bool IsDryRun => _session.Flags.GetValue(RunFlags.DryRun);

    /// <summary>Formats the lines that report on each task.</summary>
    public TaskLines Lines => field ??= CreateLines();

    /// <summary>Where to write the run as JSON.</summary>
    private OutputFileFlag? ExportFile { get; init; }

    /// <summary>Where to write the timeline.</summary>
    private OutputFileFlag? TraceFile { get; init; }

    /// <summary>Where to write the run as Markdown.</summary>
    private OutputFileFlag? SummaryFile { get; init; }

    private Screen Screen => _session.Screen;

    private bool WantsColour => Screen.Colours.IsOn && !_session.WantsJson;

    /// <summary>
    /// Like <see cref="Create"/>, but it also starts to check the saved file hashes in the background. Call it before
    /// the workspace is opened, so that the two overlap.
    /// </summary>
    public static RunDriver CreateAndPrefetch(Session session)
    {
        var driver = Create(session, watchCancellation: null);
        session.Checkout.StartDigestPrefetch();
        return driver;
    }

    /// <summary>Checks the flags, and that the files which they name can be written.</summary>
    public static RunDriver Create(Session session, CancellationToken? watchCancellation) =>
        new(session, watchCancellation)
        {
            ExportFile = OutputFileFlag.Read(session.Flags, RunFlags.Export),
            TraceFile = OutputFileFlag.Read(session.Flags, RunFlags.Trace),
            SummaryFile = OutputFileFlag.Read(session.Flags, RunFlags.Summary),
        };

    public RunReport CreateReport() => new(Screen, Lines, OutputStyle, _session.Settings.ShowsSkipped);

    /// <param name="arguments">What is passed on to the named tasks.</param>
    public PlanOptions CreatePlanOptions(IReadOnlyList<string> arguments) =>
        new()
        {
            Arguments = arguments,
            SkipsDependencies = _session.Flags.GetValue(RunFlags.NoDeps),
            IsPostorder = _order == "postorder",
            IsForced = _session.Flags.GetValue(RunFlags.Force),
            WantsColour = WantsColour,
            HasTerminal = Screen.OutputIsTerminal && !_session.WantsJson,
            ProjectsThatMayFail = _session.Flags.GetList(RunFlags.AllowFailure).SelectMany(FindProjects).ToHashSet(),
        };

    /// <summary>Plans the tasks and their dependencies, and runs them with the usual report.</summary>
    public int PlanAndRun(IReadOnlyList<ProjectTask> tasks, IReadOnlyList<string> arguments, string whyEmpty)
    {
        var plan = new Planner(_session.Workspace, CreatePlanOptions(arguments)).Plan(tasks);
        return Run(plan, CreateReport(), whyEmpty);
    }

    /// <summary>
    /// Runs a plan, or predicts it in a dry run. Then it prints the result, and writes the files that the flags ask
    /// for.
    /// </summary>
    /// <param name="plan">The tasks.</param>
    /// <param name="report">Prints the run.</param>
    /// <param name="whyEmpty">What to say if there are no tasks.</param>
    /// <param name="afterRun">Called before the summary is printed, except in a dry run.</param>
    /// <param name="writeJson">Writes what <c>--json</c> prints, if that is not just the run.</param>
    /// <param name="listener">Is told of each task.</param>
    /// <returns>The exit code.</returns>
    public int Run(
        List<PlannedTask> plan,
        RunReport report,
        string whyEmpty,
        Action<RunResult>? afterRun = null,
        Action<Utf8JsonWriter, RunResult>? writeJson = null,
        IRunListener? listener = null
    )
    {
        var printer = _session.WantsJson ? null : report.CreateListener(plan);
        using var result = RunPlan(plan, printer, listener);
        ExportFile?.WriteJson(json => RunJson.Write(json, result));
        SummaryFile?.WriteText(report.FormatMarkdown($"pando {_session.Flags.CommandResult.Command.Name}", result));
        if (!IsDryRun)
            afterRun?.Invoke(result);

        var isEmpty = result.Tasks.Count == 0;
        if (isEmpty)
            _session.ReportEmpty($"Nothing to run: {whyEmpty}.");

        writeJson ??= (json, run) => RunJson.Write(json, run);
        if (_session.WantsJson)
            Screen.WriteJson(json => writeJson(json, result));
        else if (!isEmpty && IsDryRun)
            report.ShowPrediction(result);
        else if (!isEmpty)
            report.Summarize(result, _session.Timeline.Now);

        TraceFile?.WriteJson(json => RunJson.WriteTrace(json, _session.Timeline));
        return result.ExitCode;
    }

    /// <summary>For a command that runs tasks on the way to its own results. Only failures are printed.</summary>
    public RunResult RunQuietly(IReadOnlyList<ProjectTask> tasks)
    {
        var options = CreatePlanOptions([]) with { KeepsLockfiles = true };
        var result = RunPlan(new Planner(_session.Workspace, options).Plan(tasks));
        ReportFailures(result);
        return result;
    }

    /// <summary>Prints the log of each failed task to standard error, apart from the command's own results.</summary>
    public void ReportFailures(RunResult result)
    {
        foreach (var run in result.Tasks.Where(run => run.HasFailed))
        {
            List<string> lines = [$"{run.Task} failed:"];
            run.Output.ReadLines(lines.Add);
            _session.Notices.Error(string.Join('\n', lines));
        }
    }

    /// <summary>Runs a persistent task, such as a development server, by itself and with no summary.</summary>
    public void Serve(PlannedTask task)
    {
        try
        {
            using var result = RunPlan([task], CreateReport().CreateListener([task]));

            // This style leaves a failed task's log to the summary, which a server does not get.
            if (OutputStyle == "errors")
                ReportFailures(result);
        }
        catch (UsageException error)
        {
            _session.Notices.Error(error.Message);
        }
    }

    private TaskLines CreateLines()
    {
        var showsStatus = _session.Flags.GetValue(SelectionFlags.ShowStatus);
        return new TaskLines(Screen.Colours, showsStatus ? _session.Impact : null);
    }

    /// <summary>Resolves a value of <c>--allow-failure</c>, where <c>//</c> means the workspace's own tasks.</summary>
    private IEnumerable<Project> FindProjects(string name) =>
        name == TaskId.WorkspaceName ? [_session.Workspace.Tasks.WorkspaceProject] : _session.Filter.GetMatching(name);

    private RunResult RunPlan(List<PlannedTask> plan, params IRunListener?[] listeners)
    {
        var flags = _session.Flags;
        var parallelism = _session.Settings.Parallelism;

        // Both values of --order start ready tasks by name. Otherwise the longest chain of tasks starts first, which
        // gains nothing if only one runs at a time.
        var isAlphabetical = _order is not null || parallelism == 1;
        var options = new RunOptions(parallelism, isAlphabetical, flags.GetValue(RunFlags.EarlyStop));

        using var interruption = _watchCancellation is null ? Interruption.Register() : null;
        var cancellation = _watchCancellation ?? interruption!.Token;
        if (!IsDryRun)
            ResolveCustomExecutors(plan, cancellation);

        var writesCache = !flags.GetValue(RunFlags.NoCache);
        var readsCache = writesCache && !flags.GetValue(RunFlags.Force);
        var cacheOptions = new CacheOptions(readsCache, writesCache, WantsColour);
        RunResult result;
        using (var cache = RunCache.Open(_session.Workspace, plan, cacheOptions, cancellation))
        {
            result = IsDryRun
                ? Runner.Predict(plan, cache, options)
                : Execute(plan, cache, options, listeners, cancellation);
        }

        // Closing the cache waits for its uploads, and Ctrl-C may end that wait too.
        var wasInterrupted = interruption is not null && interruption.Token.IsCancellationRequested;
        return wasInterrupted ? result with { WasInterrupted = true } : result;
    }

    /// <summary>
    /// Fetches and builds the custom executors, which are the user's own programs that run some tasks. If that is
    /// interrupted, the run stops before its first task.
    /// </summary>
    private void ResolveCustomExecutors(List<PlannedTask> plan, CancellationToken cancellation)
    {
        var actions = plan.Select(task => task.Definition.Action).OfType<CustomExecutorAction>();
        var executors = actions.Select(action => action.Executor).Distinct().ToList();
        var parallelism = _session.Settings.ResolutionParallelism;
        var failure = Threads.CaptureException(() =>
            Threads.MapInParallel(executors, executor => executor.Resolve(cancellation), itemsPerThread: 1, parallelism)
        );
        if (!cancellation.IsCancellationRequested)
            failure?.Throw();
    }

    private RunResult Execute(
        List<PlannedTask> plan,
        RunCache cache,
        RunOptions options,
        IRunListener?[] listeners,
        CancellationToken cancellation
    )
    {
        using var measured = _session.Timeline.Measure("run tasks");
        using var progress = CreateProgressLine(plan);
        var listener = new CompositeListener([.. listeners.Prepend(progress).OfType<IRunListener>()]);
        using var runner = new Runner(plan, cache, options, LocalExecutor.Instance, listener);
        return runner.Run(cancellation);
    }

    private LiveProgress? CreateProgressLine(List<PlannedTask> plan)
    {
        if (!StandardStream.Error.IsTerminal || _session.Notices.Level < LogLevel.Warn)
            return null;

        // Under watch, a persistent task runs alongside the reruns of other tasks, which need the line for themselves.
        if (_watchCancellation is not null && plan.Exists(task => task.Definition.IsPersistent))
            return null;

        return LiveProgress.Start(Screen, plan.Count(task => !task.Definition.IsHidden));
    }
}
