using Pando.Ecosystems.DotNet.Workers;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Features.Watch;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting.Terminal;

namespace Pando.Cli;

/// <summary>
/// The main loop of <c>watch</c>: it waits for edits, and starts a <see cref="WatchRound"/> for the tasks that they
/// reach, which are those that must run again. Each round opens the workspace again, and so sees new projects and a
/// changed config as any run would. Persistent tasks, called servers here, start after a round and outlive it.
/// </summary>
/// <param name="commandSession">The session of the command itself.</param>
/// <param name="debouncer">Reports the edits. The loop disposes of it.</param>
/// <param name="stop">Ends the loop.</param>
internal sealed class WatchLoop(Session commandSession, EditDebouncer debouncer, CancellationToken stop) : IDisposable
{
    /// <summary>Tasks of a lower phase start first.</summary>
    private const int UrgentPhase = -1;

    /// <summary>How long the loop waits for edits before it looks again whether the round has ended.</summary>
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(30);

    private readonly PendingTasks _pending = new(commandSession.Checkout.Root, commandSession.Notices);
    private readonly WorkerPool _workers = new();
    private readonly PersistentTasks _servers = new();

    /// <summary>Tells which edits matter. Each round replaces it, and the first sets it before any use.</summary>
    private ChangeFilter _changeFilter = null!;
    private WatchRound? _round;
    private int _roundCount;

    /// <exception cref="UsageException">The first round cannot start. A later one says why, and waits.</exception>
    public void Run()
    {
        var firstSession = OpenSession(isFirst: true);
        BeginRound(firstSession, RequestedTasks.Find(firstSession), isReached: _ => true);

        // Whether there are edits, from this wait or an earlier one, for which no round has begun yet.
        var hasWaitingEdits = false;
        while (!stop.IsCancellationRequested)
        {
            // This is read before the wait, so a finished round is closed only after one more wait. The last files that
            // its tasks wrote then count as that round's writes, and not as the user's edits.
            var roundHadEnded = _round is { IsRunning: false };
            var edits = debouncer.WaitForEdits(_changeFilter, Tick, stop);
            int? currentRoundNumber = _round is null ? null : _roundCount;
            var hasNewEdits = _pending.AddEdits(edits, _changeFilter.Workspace, currentRoundNumber);
            hasWaitingEdits |= hasNewEdits;
            if (roundHadEnded)
                EndRound(returnsToWaiting: !hasWaitingEdits);

            // New edits may cancel a running round. Those that did not must wait until it has ended.
            var mayBegin = hasNewEdits || (hasWaitingEdits && _round is null);
            if (mayBegin && !stop.IsCancellationRequested)
                hasWaitingEdits = !TryBeginNextRound();
        }
    }

    public void Dispose()
    {
        _round?.Cancel();
        EndRound(returnsToWaiting: false);
        _servers.Dispose();
        _workers.Dispose();
        debouncer.Dispose();
    }

    /// <summary>
    /// The tasks nearest the edit go first, with all that they depend on, since the user waits for their results. A
    /// reached task is nearest if none of its dependencies is reached.
    /// </summary>
    private static void PutNearestFirst(List<PlannedTask> plan, Func<ProjectTask, bool> isReached)
    {
        var reached = plan.Where(task => isReached(task.Source)).ToHashSet();
        var nearest = reached.Where(task => !task.Dependencies.Exists(reached.Contains));
        foreach (var task in Graphs.FindReachable(nearest, task => task.Dependencies))
            task.Phase = UrgentPhase;
    }

    /// <summary>Whether the edits change or remove a task that the round has yet to finish.</summary>
    private static bool IsOutdated(WatchRound round, Workspace workspace, Func<ProjectTask, bool> isReached)
    {
        foreach (var task in round.Plan.Where(task => !round.Done.ContainsKey(task.Id)))
        {
            var current = workspace.Tasks.Find(task.Id);
            if (current is null || isReached(current))
                return true;
        }

        return false;
    }

    private Session OpenSession(bool isFirst) =>
        debouncer.OpenWithCachedListing(
            listing => commandSession.CreateForWatchRound(_workers, listing, isFirst),
            session => session.Checkout
        );

    /// <summary>
    /// Begins a round for the pending edits, and cancels a running round that they make outdated. Returns false if the
    /// edits must wait for the running round instead. If the new round cannot start, this shows the error and returns
    /// true, so that the loop waits for another edit.
    /// </summary>
    private bool TryBeginNextRound()
    {
        _workers.StopUnlessOnlySourcesChanged(_pending.ChangedFiles?.Select(file => file.Value));
        Session? session = null;
        try
        {
            session = OpenSession(isFirst: false);
            var requested = RequestedTasks.Find(session);
            var isReached = _pending.CreateAffectedFilter(session.Workspace);
            if (_round is { IsRunning: true } && !IsOutdated(_round, session.Workspace, isReached))
            {
                session.Dispose();
                return false;
            }

            _round?.Cancel();
            EndRound(returnsToWaiting: false);
            BeginRound(session, requested, isReached);
        }
        catch (Exception error) when (error is UsageException || Disk.IsFailure(error))
        {
            session?.Dispose();
            commandSession.Screen.ShowNotice(NoticeKind.Error, error.Message);
            Announce("Waiting for that to be mended.");
        }

        return true;
    }

    /// <param name="session">The round's session.</param>
    /// <param name="requested">The tasks that the command line names.</param>
    /// <param name="isReached">Whether the edits reach a task, so that it must run again.</param>
    private void BeginRound(Session session, RequestedTasks requested, Func<ProjectTask, bool> isReached)
    {
        var isFirst = _roundCount == 0;
        if (isFirst && requested.Tasks.Count == 0)
            session.ReportEmpty($"Nothing to run yet: {requested.WhyEmpty}.");

        var cancellation = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var driver = RunDriver.Create(session, cancellation.Token);
        var options = driver.CreatePlanOptions(session.TrailingArguments) with
        {
            IsDone = task => _pending.IsDone(task, isReached),
        };
        var plan = new Planner(session.Workspace, options).Plan([.. requested.Tasks.Where(isReached)]);
        if (!isFirst)
            PutNearestFirst(plan, isReached);

        var servers = TakeServersToStart(plan, session.Workspace, isReached);

        // Grouped output is shown when a task ends, which a server never does.
        if (_servers.HasStartedTasks || servers.Count > 0)
            driver.OutputStyle ??= "prefixed";

        var isIdle = !isFirst && plan.Count == 0 && servers.Count == 0;
        if (!isFirst && !isIdle)
            AnnounceChanges();

        _round = new WatchRound(session, driver, cancellation)
        {
            Plan = plan,
            Servers = servers,
            Requested = [.. requested.Tasks],
            IsIdle = isIdle,
        };
        _round.Start();

        _changeFilter = new ChangeFilter(session.Workspace);
        _roundCount++;
        _pending.BeginRound(isReached, session.Workspace);
        if (isFirst)
            UpdateWatchedFiles();
    }

    /// <summary>
    /// Removes the persistent tasks from the plan, and returns those that must start or restart. It also stops the
    /// running ones that restart or no longer exist.
    /// </summary>
    private List<PlannedTask> TakeServersToStart(
        List<PlannedTask> plan,
        Workspace workspace,
        Func<ProjectTask, bool> isReached
    )
    {
        var all = PersistentTasks.RemoveFromPlan(plan);
        var toStart = all.FindAll(server => isReached(server.Source) || !_servers.IsRunning(server.Id));
        _servers.Stop(id =>
        {
            var restarts = toStart.Exists(server => server.Id == id);
            return restarts || workspace.Tasks.Find(id) is not { Definition.IsPersistent: true };
        });
        return toStart;
    }

    /// <summary>
    /// Watches the inputs that git does not list, and saves the content of lockfiles and manifests to compare later.
    /// This is slow, and no task needs it to start, so it is put off until the loop has time.
    /// </summary>
    private void UpdateWatchedFiles()
    {
        debouncer.WatchUnlistedInputs(_changeFilter);
        _pending.TakeSnapshots(_changeFilter);
    }

    /// <summary>
    /// Waits for the current round, if there is one, and records its results. Unless the round was cancelled, this
    /// starts its servers.
    /// </summary>
    /// <param name="returnsToWaiting">
    /// True if the loop now waits for edits, and so should update what it watches and say that it waits. False if
    /// another round or the end of the loop follows at once.
    /// </param>
    private void EndRound(bool returnsToWaiting)
    {
        if (_round is not { } round)
            return;

        _round = null;
        var failure = round.WaitForEnd();
        if (failure?.SourceException is UsageException error)
            commandSession.Screen.ShowNotice(NoticeKind.Error, error.Message);
        else
            failure?.Throw();

        _pending.RecordResults(round.Plan, round.Done);
        if (round.IsCancelled)
            _pending.Unfinished.UnionWith(round.GetUnfinished());
        else
            round.Servers.ForEach(server => StartServer(server, round));

        round.Dispose();
        if (!returnsToWaiting)
            return;

        _changeFilter.RefreshObservedFiles();
        UpdateWatchedFiles();
        if (round.IsIdle)
            return;

        ShowEarlierFailures(round);
        Announce("Watching for changes. Ctrl-C ends it.");
    }

    private void StartServer(PlannedTask server, WatchRound round)
    {
        var failed = server.Dependencies.Find(task => round.Done.GetValueOrDefault(task.Id)?.LetsDependentsRun != true);
        if (failed is not null)
        {
            commandSession.Screen.ShowNotice(NoticeKind.Warning, $"{server} waits for {failed}, which did not pass.");
            _pending.Unfinished.Add(server.Id);
            return;
        }

        var session = round.Session;
        var planner = new Planner(session.Workspace, round.Driver.CreatePlanOptions(session.TrailingArguments));
        var task = planner.CreatePlannedTask(server.Source, isRequested: round.Requested.Contains(server.Source));
        _servers.Start(server.Id, cancellation =>
        {
            var driver = RunDriver.Create(session, cancellation);
            driver.OutputStyle = round.Driver.OutputStyle;
            driver.Serve(task);
        });
    }

    /// <summary>
    /// Lists the failed tasks that this round did not rerun, so that a round that passes does not hide them.
    /// </summary>
    private void ShowEarlierFailures(WatchRound round)
    {
        var notRerun = _pending.Failing.Where(id => !round.Done.ContainsKey(id));
        var ids = notRerun.Select(id => $"{id}").Order(StringComparer.Ordinal).ToList();
        if (ids.Count == 0)
            return;

        var line = Palette.MakePrintable($"Still failing: {Phrases.FormatList(ids, maxShown: 5)}");
        commandSession.Screen.WriteLines([commandSession.Screen.Colours.Red(line)]);
    }

    private void AnnounceChanges()
    {
        if (_pending.ChangedFiles is { } files)
            Announce($"Changed: {Phrases.FormatList([.. files.Order().Select(file => file.Value)], maxShown: 3)}");
        else
            Announce("Too much changed to keep count.");
    }

    private void Announce(string message) =>
        commandSession.Screen.WriteLines(["", commandSession.Screen.Colours.Cyan(Palette.MakePrintable(message))]);
}
