using Pando.Cli.Flags;
using Pando.Ecosystems.CustomExecutors;
using Pando.Engine.Caching;
using Pando.Engine.Execution;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Runs;
using Pando.Reporting.Terminal;

namespace Pando.Cli;

/// <summary>What the commands that run tasks share: from the tasks that were asked for, to the summary and the exit code.</summary>
internal sealed class RunDriver
{
    private readonly Session _session;
    private readonly CancellationToken? _cancellation;
    private readonly string? _order;
    private readonly OutputFileFlag? _export;
    private readonly OutputFileFlag? _summary;
    private readonly OutputFileFlag? _trace;

    /// <summary>Checks the flags, and starts reading what the last run left while the projects are found.</summary>
    public RunDriver(Session session, CancellationToken? cancellation = null)
    {
        (_session, _cancellation) = (session, cancellation);
        (_order, Style) = (session.Flags.Word(RunFlags.Order), session.Flags.Word(RunFlags.Output));
        (_export, _trace) = (
            OutputFileFlag.Of(session.Flags, RunFlags.Export),
            OutputFileFlag.Of(session.Flags, RunFlags.Trace)
        );
        _summary = OutputFileFlag.Of(session.Flags, RunFlags.Summary);
        if (cancellation is null)
            session.Checkout.LookAhead();
    }

    /// <summary>What <c>--output</c> says.</summary>
    public string? Style { get; set; }

    public bool IsDry => _session.Flags.GetValue(RunFlags.DryRun);

    public TaskLines Lines =>
        field ??= new(Screen.Colours, _session.Flags.GetValue(SelectionFlags.ShowStatus) ? _session.Impact : null);

    public RunReport Report => new(Screen, Lines, Style, _session.Settings.ShowsSkipped);

    private Screen Screen => _session.Screen;

    private bool WantsColour => Screen.Colours.IsOn && !_session.WantsJson;

    public PlanOptions Options(IReadOnlyList<string> arguments) =>
        new()
        {
            Arguments = arguments,
            WithoutDependencies = _session.Flags.GetValue(RunFlags.NoDeps),
            Postorder = _order == "postorder",
            Force = _session.Flags.GetValue(RunFlags.Force),
            Colour = WantsColour,
            HasTerminal = Screen.OutputIsTerminal && !_session.WantsJson,
            MayFail = _session
                .Flags.Listed(RunFlags.AllowFailure)
                .SelectMany(name =>
                    name == TaskId.Workspace
                        ? [_session.Workspace.Tasks.WorkspaceProject]
                        : _session.Filter.Matching(name)
                )
                .ToHashSet(),
        };

    public int Run(IReadOnlyList<ProjectTask> asked, IReadOnlyList<string> arguments, string whyEmpty) =>
        Run(new Planner(_session.Workspace, Options(arguments)).Plan(asked), Report, whyEmpty);

    /// <param name="plan">The tasks.</param>
    /// <param name="report">Prints the run.</param>
    /// <param name="whyEmpty">What to say if there are none.</param>
    /// <param name="ended">Hears of a real run, before its summary is printed.</param>
    /// <param name="writeJson">Writes what <c>--json</c> prints, in place of the run.</param>
    /// <param name="listener">Hears of each task.</param>
    public int Run(
        List<PlannedTask> plan,
        RunReport report,
        string whyEmpty,
        Action<RunResult>? ended = null,
        Action<System.Text.Json.Utf8JsonWriter, RunResult>? writeJson = null,
        IRunListener? listener = null
    )
    {
        using var result = Carry(plan, _session.WantsJson ? null : report.Listener(plan), listener);
        _export?.WriteJson(json => RunJson.Write(json, result));
        _summary?.WriteText(report.Markdown($"pando {_session.Flags.CommandResult.Command.Name}", result));
        if (!IsDry)
            ended?.Invoke(result);
        var isEmpty = result.Tasks.Count == 0;
        if (isEmpty)
            _session.SayEmpty($"Nothing to run: {whyEmpty}.");
        if (_session.WantsJson)
            Screen.WriteJson(json => (writeJson ?? ((to, run) => RunJson.Write(to, run)))(json, result));
        else if (!isEmpty && IsDry)
            report.ShowPrediction(result);
        else if (!isEmpty)
            report.Summarize(result, _session.Timeline.Now);
        _trace?.WriteJson(json => RunJson.WriteTrace(json, _session.Timeline));
        return result.ExitCode;
    }

    /// <summary>For a command that runs tasks on the way to its own results. Only their failures are printed, as errors.</summary>
    public RunResult RunQuietly(IReadOnlyList<ProjectTask> asked)
    {
        var result = Carry(new Planner(_session.Workspace, Options([]) with { KeepsLockfiles = true }).Plan(asked));
        SayFailures(result);
        return result;
    }

    /// <summary>For a command whose own results leave no room for them.</summary>
    public void SayFailures(RunResult result)
    {
        foreach (var run in result.Tasks.Where(run => run.HasFailed))
        {
            var lines = new List<string>();
            run.Output.ReadLines(lines.Add);
            _session.Notices.Error(string.Join('\n', lines.Prepend($"{run.Task} failed:")));
        }
    }

    /// <summary>Runs a persistent task by itself, with no summary.</summary>
    public void Serve(PlannedTask task)
    {
        try
        {
            using var result = Carry([task], Report.Listener([task]));
            if (Style == "errors")
                SayFailures(result);
        }
        catch (UsageException error)
        {
            _session.Notices.Error(error.Message);
        }
    }

    private RunResult Carry(List<PlannedTask> plan, params IRunListener?[] listeners)
    {
        var flags = _session.Flags;
        var options = new RunOptions(
            _session.Settings.Parallelism,
            _order is not null || _session.Settings.Parallelism == 1,
            flags.GetValue(RunFlags.EarlyStop)
        );
        var usesCache = !flags.GetValue(RunFlags.NoCache);
        using var interruption = _cancellation is null ? new Interruption() : null;
        var stop = _cancellation ?? interruption!.Token;
        if (!IsDry)
            Resolve(plan, stop);

        var reads = usesCache && !flags.GetValue(RunFlags.Force);
        RunResult result;
        using (var cache = new RunCache(_session.Workspace, plan, new(reads, Writes: usesCache, WantsColour), stop))
            result = IsDry ? Runner.Predict(plan, cache, options) : Execute(plan, cache, options, listeners, stop);

        // Closing the cache waits for its uploads, and Ctrl-C may end that wait too.
        return interruption is { Token.IsCancellationRequested: true } ? result with { WasInterrupted = true } : result;
    }

    /// <summary>Fetches and builds the plan's custom executors. If that is interrupted, the run stops before its first task.</summary>
    private void Resolve(List<PlannedTask> plan, CancellationToken interruption)
    {
        var executors = plan.Select(task => task.Definition.Action)
            .OfType<CustomExecutorAction>()
            .Select(action => action.Executor)
            .Distinct()
            .ToList();
        var failure = Threads.Attempt(() =>
            Threads.Map(
                executors,
                executor => executor.Resolve(interruption),
                itemsPerThread: 1,
                _session.Settings.ResolutionParallelism
            )
        );
        if (!interruption.IsCancellationRequested)
            failure?.Throw();
    }

    private RunResult Execute(
        List<PlannedTask> plan,
        RunCache cache,
        RunOptions options,
        IRunListener?[] listeners,
        CancellationToken interruption
    )
    {
        using var measured = _session.Timeline.Measure("run tasks");
        using var progress =
            StandardStream.Error.IsTerminal
            && !(_cancellation is not null && plan.Exists(task => task.Definition.IsPersistent))
            && _session.Notices.Level >= LogLevel.Warn
                ? new LiveProgress(Screen, plan.Count(task => !task.Definition.IsHidden))
                : null;

        using var runner = new Runner(
            plan,
            cache,
            options,
            LocalExecutor.Instance,
            new CompositeListener([.. listeners.Prepend(progress).OfType<IRunListener>()])
        );
        return runner.Run(interruption);
    }
}
