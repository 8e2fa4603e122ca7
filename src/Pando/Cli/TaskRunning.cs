using Pando.Caching;
using Pando.Planning;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting;
using Pando.Running;
using Pando.Workspaces;

namespace Pando.Cli;

/// <summary>What <c>run</c> and <c>exec</c> share: from the tasks that were asked for, to the summary and the exit code.</summary>
internal sealed class TaskRunning
{
    private readonly Session _session;
    private readonly string? _order;
    private readonly string? _style;
    private readonly string? _export;
    private readonly string? _trace;

    /// <summary>Checks the flags, and starts reading what the last run left while the projects are found.</summary>
    public TaskRunning(Session session)
    {
        _session = session;
        (_order, _style) = (session.Flags.Word(RunFlags.Order), session.Flags.Word(RunFlags.Output));
        (_export, _trace) = (Destination(RunFlags.Export), Destination(RunFlags.Trace));
        session.Checkout.LookAhead();
    }

    private Screen Screen => _session.Screen;

    public int Run(IReadOnlyList<ProjectTask> asked, IReadOnlyList<string> arguments, string whyEmpty)
    {
        var (flags, workspace) = (_session.Flags, _session.Workspace);
        var colour = Screen.Colours.IsOn && !_session.WantsJson;
        var plan = new Planner(workspace, new()
        {
            Arguments = arguments,
            WithoutDependencies = flags.GetValue(RunFlags.NoDeps),
            Postorder = _order == "postorder",
            Force = flags.GetValue(RunFlags.Force),
            Colour = colour,
            HasTerminal = Screen.OutputIsTerminal && !_session.WantsJson,
            MayFail = flags.Listed(RunFlags.AllowFailure).SelectMany(name => name == Tasks.TaskId.Workspace ? [workspace.Tasks.Itself] : _session.Selector.Matching(name)).ToHashSet(),
        }).Plan(asked);

        var lines = new TaskLines(Screen.Colours, flags.GetValue(SelectionFlags.ShowStatus) ? _session.Impact : null);
        var options = new RunOptions(_session.Settings.Parallelism, _order is not null || _session.Settings.Parallelism == 1, flags.GetValue(RunFlags.EarlyStop));
        var (isDry, usesCache) = (flags.GetValue(RunFlags.DryRun), !flags.GetValue(RunFlags.NoCache));
        using var interruption = new Interruption();
        if (!isDry)
            Resolve(plan, interruption.Token);

        RunResult result;
        using (var cache = new RunCache(workspace, plan, new(Reads: usesCache && !flags.GetValue(RunFlags.Force), Writes: usesCache, colour)))
            result = isDry ? Runner.Predict(plan, cache, options) : Execute(plan, cache, options, lines, interruption.Token);

        using (result)
        {
            Save(_export, json => RunJson.Write(json, result));
            var isEmpty = result.Tasks.Count == 0;
            if (isEmpty)
                _session.SayEmpty($"Nothing to run: {whyEmpty}.");
            if (_session.WantsJson)
                Screen.WriteJson(json => RunJson.Write(json, result));
            else if (!isEmpty && isDry)
                new RunReport(Screen, lines).ShowPrediction(result);
            else if (!isEmpty)
                new RunReport(Screen, lines).Summarize(result, _session.Timeline.Now, followsOutput: _style != "errors");
            Save(_trace, json => RunJson.WriteTrace(json, _session.Timeline));
            return result.ExitCode;
        }
    }

    private static void Save(string? file, Action<System.Text.Json.Utf8JsonWriter> write)
    {
        if (file is null)
            return;

        // A link, a pipe or a device is written to, and never replaced.
        if (FileStamp.Of(file).Kind is FileKind.Link or FileKind.Special)
        {
            using var stream = new FileStream(file, FileMode.Create, FileAccess.Write, FileShare.ReadWrite);
            Screen.WriteJson(stream, write);
        }
        else
        {
            Disk.WriteAtomically(file, stream => Screen.WriteJson(stream, write));
        }
    }

    /// <summary>Fetches and builds the plan's custom executors. If that is interrupted, the run stops before its first task.</summary>
    private void Resolve(List<PlannedTask> plan, CancellationToken interruption)
    {
        var executors = plan.Select(task => task.Definition.Action).OfType<Executors.ExecutorAction>().Select(action => action.Executor).Distinct().ToList();
        var failure = Threads.Attempt(() => Threads.Map(executors, executor => executor.Resolve(interruption), itemsPerThread: 1, _session.Settings.ResolutionParallelism));
        if (!interruption.IsCancellationRequested)
            failure?.Throw();
    }

    private RunResult Execute(List<PlannedTask> plan, RunCache cache, RunOptions options, TaskLines lines, CancellationToken interruption)
    {
        using var measured = _session.Timeline.Measure("run tasks");
        using var progress = StandardStream.Error.IsTerminal && _session.Notices.Level >= LogLevel.Warn ? new LiveProgress(Screen, plan.Count(task => !task.Definition.IsUnseen)) : null;

        // Under a task that never ends, the others would wait their turn for ever.
        var style = _style ?? (plan.Exists(task => task.Definition.IsPersistent) ? "prefixed" : "grouped");
        IRunListener? output = _session.WantsJson || style == "errors" ? null
            : new Filtered(style == "prefixed" ? new PrefixedOutput(Screen, lines) : new GroupedOutput(Screen, lines), _session.Settings.ShowsSkipped);
        _session.Settings.SharedPaths.Create();
        using var runner = new Runner(plan, cache, options, new Listeners([.. new[] { progress, output }.OfType<IRunListener>()]));
        return runner.Run(interruption);
    }

    /// <summary>Finds out now that a file cannot be written, and not after a long run.</summary>
    private string? Destination(System.CommandLine.Option<string?> flag)
    {
        if (_session.Flags.GetValue(flag) is not { } given)
            return null;
        var file = given == "" ? Environment.CurrentDirectory : Path.GetFullPath(given);
        try
        {
            if (Directory.Exists(file))
                throw new IOException("it is a folder.");
            if (FileStamp.Of(file).Kind is not (FileKind.Link or FileKind.Special))
            {
                Disk.CreateFolder(Path.GetDirectoryName(file)!);
                new FileStream(Disk.TemporaryName(file), FileMode.CreateNew, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose).Dispose();
            }

            return file;
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            throw new UsageException($"{flag.Name} cannot write {file}: {error.Message}");
        }
    }
}
