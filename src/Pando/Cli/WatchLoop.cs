using Pando.Cli.Flags;
using Pando.Ecosystems.DotNet.Workers;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Engine.Workspaces;
using Pando.Features.Watch;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Reporting.Terminal;

namespace Pando.Cli;

/// <summary>The rounds of <c>watch</c>. Each opens the workspace afresh, and so sees new projects and a changed config as any other run would.</summary>
internal sealed class WatchLoop(Session command, bool polls, CancellationToken stop) : IDisposable
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(30);

    private readonly EditDebouncer _edits = new(command.Checkout, polls);
    private readonly PendingTasks _backlog = new(command.Checkout.Root, command.Notices);
    private readonly WorkerPool _standby = new();
    private readonly PersistentTasks _servers = new();
    private ChangeFilter _relevance = null!;
    private Round? _round;
    private int _rounds;

    /// <exception cref="UsageException">The first round cannot start. A later one only says why, and waits for the mend.</exception>
    public void Run()
    {
        var first = Open(isFirst: true);
        Begin(first, new(first), _ => true);
        for (var isDue = false; !stop.IsCancellationRequested; )
        {
            // The round is ended only after a wait, so that the last of its own writes are seen as its own.
            var hadEnded = _round is { Thread.IsAlive: false };
            var isNews = _backlog.Add(
                _edits.Take(_relevance, Tick, stop),
                _relevance.Workspace,
                _round is null ? null : _rounds
            );
            isDue |= isNews;
            if (hadEnded)
                End(isFollowed: isDue);
            if (!stop.IsCancellationRequested && (isNews || (isDue && _round is null)))
                isDue = !Consider();
        }
    }

    public void Dispose()
    {
        _round?.Cancellation.Cancel();
        End(isFollowed: true);
        _servers.Dispose();
        _standby.Dispose();
        _edits.Dispose();
    }

    private Session Open(bool isFirst) =>
        _edits.Open(listing => command.Round(_standby, listing, isFirst), session => session.Checkout);

    /// <summary>Returns false if the edits must wait for the running round, whose own work they leave good.</summary>
    private bool Consider()
    {
        _standby.DismissUnlessOnlyCode(_backlog.Files?.Select(file => file.Value));
        Session? session = null;
        try
        {
            session = Open(isFirst: false);
            var named = new TaskArguments(session);
            var reaches = _backlog.Reaches(session.Workspace);
            if (
                _round is { Thread.IsAlive: true } running
                && !running.Plan.Exists(task =>
                    !running.Done.ContainsKey(task.Id)
                    && (session.Workspace.Tasks.Find(task.Id) is not { } now || reaches(now))
                )
            )
            {
                session.Dispose();
                return false;
            }

            _round?.Cancellation.Cancel();
            End(isFollowed: true);
            Begin(session, named, reaches);
        }
        catch (Exception error) when (error is UsageException || Disk.IsFailure(error))
        {
            session?.Dispose();
            command.Screen.Notice(NoticeKind.Error, error.Message);
            Say("Waiting for that to be mended.");
        }

        return true;
    }

    private void Begin(Session session, TaskArguments named, Func<ProjectTask, bool> reaches)
    {
        var (cancellation, all) = (CancellationTokenSource.CreateLinkedTokenSource(stop), named.Asked);
        if (_rounds == 0 && all.Count == 0)
            session.SayEmpty($"Nothing to run yet: {named.WhyEmpty}.");
        var running = new RunDriver(session, cancellation.Token);
        var plan = new Planner(
            session.Workspace,
            running.Options(session.Rest) with
            {
                IsDone = task => _backlog.IsDone(task, reaches),
            }
        ).Plan(all.FindAll(task => reaches(task)));

        // The task nearest the edit goes first, since that is the one whose result the user waits for.
        var reached = _rounds == 0 ? [] : plan.Where(task => reaches(task.Source)).ToHashSet();
        Graphs
            .Reachable(reached.Where(task => !task.Dependencies.Exists(reached.Contains)), task => task.Dependencies)
            .ForEach(task => task.Phase = -1);

        var servers = PersistentTasks
            .TakeFrom(plan)
            .FindAll(server => reaches(server.Source) || !_servers.IsRunning(server.Id));
        _servers.Stop(id =>
            servers.Exists(server => server.Id == id)
            || session.Workspace.Tasks.Find(id) is not { Definition.IsPersistent: true }
        );
        running.Style ??= _servers.Any || servers.Count > 0 ? "prefixed" : null;

        var isIdle = _rounds > 0 && plan.Count + servers.Count == 0;
        if (_rounds > 0 && !isIdle)
        {
            Say(
                _backlog.Files is { } files
                    ? $"Changed: {Phrases.Few([.. files.Order().Select(file => file.Value)], most: 3)}"
                    : "Too much changed to keep count."
            );
        }

        var round = _round = new(session, running, plan, servers, [.. all], cancellation) { IsIdle = isIdle };
        round.Thread = Threads.Start(() =>
            round.Crash =
                plan.Count == 0
                    ? null
                    : Threads.Attempt(() => running.Run(plan, running.Report, "no task has work", listener: round))
        );
        (_relevance, _rounds) = (new(session.Workspace), _rounds + 1);
        _backlog.Clear(reaches, session.Workspace);
        if (_rounds == 1)
            Settle();
    }

    /// <summary>What takes time and is not needed to start a task.</summary>
    private void Settle()
    {
        _edits.Follow(_relevance);
        _backlog.Remember(_relevance);
    }

    private void End(bool isFollowed)
    {
        if (Interlocked.Exchange(ref _round, null) is not { } round)
            return;

        round.Thread.Join();
        if (round.Crash?.SourceException is UsageException error)
            command.Screen.Notice(NoticeKind.Error, error.Message);
        else
            round.Crash?.Throw();

        _backlog.Note(round.Plan, round.Done);
        if (round.Cancellation.IsCancellationRequested)
        {
            _backlog.Unfinished.UnionWith(
                round
                    .Plan.Concat(round.Servers)
                    .SelectMany(task => task.Dependents.Prepend(task))
                    .Select(task => task.Id)
                    .Where(id => !round.Done.ContainsKey(id))
            );
        }
        else
        {
            round.Servers.ForEach(server => Start(server, round));
        }

        round.Session.Dispose();
        round.Cancellation.Dispose();
        if (!isFollowed)
            Settle();
        if (isFollowed || round.IsIdle)
            return;

        // A round that passes must not read as if all were well.
        if (
            _backlog
                .Failing.Where(id => !round.Done.ContainsKey(id))
                .Select(id => $"{id}")
                .Order(StringComparer.Ordinal)
                .ToList()
            is [_, ..] earlier
        )
        {
            command.Screen.WriteLines([
                command.Screen.Colours.Red(Palette.Printable($"Still failing: {Phrases.Few(earlier, most: 5)}")),
            ]);
        }
        Say("Watching for changes. Ctrl-C ends it.");
    }

    private void Start(PlannedTask server, Round round)
    {
        if (
            server.Dependencies.Find(dependency =>
                round.Done.GetValueOrDefault(dependency.Id)?.LetsDependentsRun != true
            ) is
            { } failed
        )
        {
            command.Screen.Notice(NoticeKind.Warning, $"{server} waits for {failed}, which did not pass.");
            _backlog.Unfinished.Add(server.Id);
            return;
        }

        var alone = new Planner(round.Session.Workspace, round.Running.Options(round.Session.Rest)).Alone(
            server.Source,
            isAsked: round.Asked.Contains(server.Source)
        );
        _servers.Start(server.Id, cancellation =>
            new RunDriver(round.Session, cancellation) { Style = round.Running.Style }.Serve(alone)
        );
    }

    private void Say(string message) =>
        command.Screen.WriteLines(["", command.Screen.Colours.Cyan(Palette.Printable(message))]);

    /// <summary>One run, on a thread of its own.</summary>
    private sealed record Round(
        Session Session,
        RunDriver Running,
        List<PlannedTask> Plan,
        List<PlannedTask> Servers,
        HashSet<ProjectTask> Asked,
        CancellationTokenSource Cancellation
    ) : IRunListener
    {
        public bool IsIdle { get; init; }

        public Thread Thread { get; set; } = null!;

        public System.Runtime.ExceptionServices.ExceptionDispatchInfo? Crash { get; set; }

        /// <summary>The tasks that have had their turn.</summary>
        public System.Collections.Concurrent.ConcurrentDictionary<TaskId, TaskRun> Done { get; } = new();

        public void Started(TaskRun run) { }

        public void Wrote(TaskRun run) { }

        public void Finished(TaskRun run)
        {
            if (!Cancellation.IsCancellationRequested)
                Done[run.Task.Id] = run;
        }
    }
}
