using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Execution;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching;

/// <summary>
/// The cache of a task in <see cref="CacheMode.Skip"/>, which is how targets from a Blaze config are cached. It stores
/// no outputs. It skips the task if nothing that the rules watch has changed since the task last passed in this
/// checkout. Its key is the inputs as they were before that run, and the outputs as they were after it.
/// </summary>
/// <remarks>
/// Dependents never see that key. What they see as this task's result is the random id of its last run, so they run
/// again whenever it does.
/// </remarks>
internal sealed class UpToDateCheck(RunCache cache, PlannedTask task, UpToDateRules rules) : TaskCache
{
    private readonly Checkout _checkout = cache.Workspace.Checkout;
    private readonly LastRuns _lastRuns = new(cache.Workspace.Checkout.State);

    /// <summary>The key without the outputs. It is read on first use, before the task runs, and then kept.</summary>
    private KeyParts InputParts => field ??= ReadInputParts();

    public override CachePrediction Predict()
    {
        var context = ActionContext.CreateSilent(LocalExecutor.Instance, CancellationToken.None);
        var explanation = CheckAndSetResult(_lastRuns.Read(task.Id), context);
        var status = explanation.IsHit ? CacheStatus.Local : CacheStatus.Miss;
        return new CachePrediction(status, new Lazy<CacheExplanation>(explanation));
    }

    public override CacheHit? TryReuse(ActionContext context)
    {
        var lastRun = _lastRuns.Read(task.Id);
        return CheckAndSetResult(lastRun, context).IsHit ? new CacheHit(CacheStatus.Local, lastRun!.Duration) : null;
    }

    /// <summary>Forgets the last run, so that the task is not skipped after a run that fails or is killed.</summary>
    public override void PrepareRun() => _lastRuns.Forget(task.Id);

    public override void FinishRun(FinishedRun run)
    {
        cache.InputReader.InvalidateAll();
        if (!run.HasPassed)
        {
            cache.SetResult(task, null);
            return;
        }

        // A run without one of its dependencies, as under --no-deps, must not let a later run be skipped.
        if (task.LacksDependency)
            return;

        // CheckAndSetResult created the id before the run.
        var runId = cache.GetResult(task)!.Key;
        _lastRuns.Write(task.Id, new LastRun(runId, DateTime.UtcNow, run.Duration, AppendOutputs(InputParts)));
    }

    /// <summary>Decides whether the task is up to date, and sets its result for its dependents.</summary>
    private CacheExplanation CheckAndSetResult(LastRun? lastRun, ActionContext context)
    {
        // This reads the inputs even if there is nothing to compare them with, since the run may change them.
        var inputParts = InputParts;
        List<KeyPartChange> changes = [];
        if (lastRun is not null)
            changes.AddRange(KeyParts.Compare(lastRun.Parts, AppendOutputs(inputParts)));

        var reason = FindOtherReasonToRun(lastRun, context);
        var isHit = reason is null && changes.Count == 0;

        var runId = isHit ? lastRun!.Id : Digest.Compute($"{Guid.NewGuid()}");
        var noFiles = new InputSnapshot(files: [], dependencies: []);
        cache.SetResult(task, new DependencyResult(runId, Outputs: default, noFiles));

        return new CacheExplanation(task, isHit, reason, reason is null ? changes : []);
    }

    /// <summary>Returns why the task must run even if its key is unchanged, or null.</summary>
    private string? FindOtherReasonToRun(LastRun? lastRun, ActionContext context)
    {
        var missingFile = rules.RequiredFiles.FirstOrDefault(IsMissing);

        // The rules' check command runs every time, even when the task must run for another reason.
        var hasCommandFailed = RunCheckCommand(lastRun, context) != 0;

        // --force turns off CanRead, and so ignores the last run.
        if (lastRun is null || !cache.Options.CanRead)
            return "no run of it is recorded";
        if (missingFile is not null)
            return $"{missingFile} is missing";
        if (rules.MaxAgeSeconds is { } maxAge && (DateTime.UtcNow - lastRun.EndedAt).TotalSeconds >= maxAge)
            return "its last run has expired";
        return hasCommandFailed ? $"its {rules.Command!.Name} check failed" : null;
    }

    private bool IsMissing(string file) => !Path.Exists(Path.Combine(task.Call.Folder, file));

    /// <summary>Runs the rules' command that fails if the task is out of date. Returns 0 if there is none.</summary>
    private int RunCheckCommand(LastRun? lastRun, ActionContext context)
    {
        if (rules.Command is not { } command)
            return 0;

        var commandContext = command.ShowsOutput ? context : context with { Write = _ => { } };
        return commandContext.RunCommand(command.Create(task.Call, lastRun?.EndedAt));
    }

    private KeyParts ReadInputParts()
    {
        var parts = new KeyParts();
        parts.AddSecret(KeyPartKind.Definition, "definition", [rules.Definition, task.Call.Folder, .. task.Argv]);

        // pando sets these variables itself, so each has a value. A watched variable, below, may have none.
        foreach (var name in rules.ConfiguredVariables.Union(cache.Workspace.Variables.Keys))
            parts.AddSecret(KeyPartKind.Variable, name, task.Call.GetVariable(name)!);

        if (task.Definition.Action is { IsDefinedByArguments: false } action)
            action.AddToKey(task.Call, parts);

        foreach (var name in rules.WatchedVariables)
        {
            if (task.Call.GetVariable(name) is { } value)
                parts.AddSecret(KeyPartKind.Variable, name, value);
        }

        AddDependencies(parts);
        AddFiles(rules.Inputs, parts);
        return parts;
    }

    /// <summary>Only a dependency in the same cache mode makes this task run again.</summary>
    private void AddDependencies(KeyParts parts)
    {
        foreach (var dependency in task.KeyedDependencies)
        {
            if (dependency.Definition.CacheMode == CacheMode.Skip && cache.GetResult(dependency) is { } result)
                parts.Add(KeyPartKind.Dependency, dependency.Id.Text, result.Key);
        }
    }

    /// <summary>Returns the whole key: the given parts, and then the outputs as they are at this moment.</summary>
    private KeyParts AppendOutputs(KeyParts inputParts)
    {
        var parts = new KeyParts();
        parts.AddRange(inputParts);
        AddFiles(rules.Outputs, parts);
        return parts;
    }

    private void AddFiles(IReadOnlyList<WatchedFiles> groups, KeyParts parts)
    {
        var root = _checkout.Root;
        foreach (var group in groups)
        {
            var patterns = GlobSet.Parse(root.Resolve(task.Project.Folder, group.Folder), group.Patterns);
            foreach (var path in GlobSet.Find(root, [patterns]).Order())
            {
                var hash = group.ByTimestamp
                    ? Digest.Compute($"{root.GetTargetStamp(path).Modified}")
                    : _checkout.Digests.GetTargetState(path).Digest;
                parts.Add(KeyPartKind.File, path.Value, hash);
            }
        }
    }
}
