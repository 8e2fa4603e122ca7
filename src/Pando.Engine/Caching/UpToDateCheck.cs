using Pando.Engine.Caching.Storage;
using Pando.Engine.Execution;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching;

/// <summary>The cache in <see cref="CacheMode.Skip"/>: it compares a task's key with that of its last run here.</summary>
internal sealed class UpToDateCheck(RunCache cache, PlannedTask task, UpToDateRules rules) : TaskCache
{
    private readonly Checkout _checkout = cache.Workspace.Checkout;
    private readonly LastRuns _lastRuns = new(cache.Workspace.Checkout.State);

    /// <summary>The parts of the key that are fixed before the run. The first look-up reads them.</summary>
    private KeyParts InputParts => field ??= ReadInputParts();

    public override CachePrediction Predict()
    {
        var explanation = Compare(
            _lastRuns.Read(task.Id),
            ActionContext.Silent(LocalExecutor.Instance, CancellationToken.None)
        );
        return new(explanation.IsHit ? CacheStatus.Local : CacheStatus.Miss, new(explanation));
    }

    public override CacheHit? TryReuse(ActionContext context)
    {
        var last = _lastRuns.Read(task.Id);
        return Compare(last, context).IsHit ? new(CacheStatus.Local, last!.Duration) : null;
    }

    /// <summary>Forgets the last run, so that one which fails or is killed is never skipped.</summary>
    public override void BeforeRun() => _lastRuns.Forget(task.Id);

    public override void AfterRun(FinishedRun run)
    {
        cache.Reader.Forget();
        if (!run.Passed)
        {
            cache.SetOutcome(task, null);
        }
        else if (!task.LacksDependency)
        {
            _lastRuns.Write(
                task.Id,
                new(cache.OutcomeOf(task)!.Key, DateTime.UtcNow, run.Duration, AddOutputs(InputParts))
            );
        }
    }

    private CacheExplanation Compare(LastRun? last, ActionContext context)
    {
        var inputs = InputParts;
        List<PartChange> changes = last is null ? [] : [.. KeyParts.Compare(last.Parts, AddOutputs(inputs))];
        var reason = FindOtherReason(last, context);
        var isHit = reason is null && changes.Count == 0;

        // Each run has an id of its own, so that its dependents run again after it.
        var runId = isHit ? last!.Id : Digest.Of($"{Guid.NewGuid()}");
        cache.SetOutcome(task, new(runId, default, new([], [])));
        return new(task, isHit, reason, reason is null ? changes : []);
    }

    /// <summary>Why the task must run even if its key is unchanged. The rules' command runs in any case.</summary>
    private string? FindOtherReason(LastRun? last, ActionContext context)
    {
        var missing = rules.RequiredFiles.FirstOrDefault(file => !Path.Exists(Path.Combine(task.Call.Folder, file)));
        var commandFailed = RunCommand(last, context) != 0;

        if (last is null || !cache.Options.Reads)
            return "no run of it is recorded";
        if (missing is not null)
            return $"{missing} is missing";
        if ((DateTime.UtcNow - last.EndedAt).TotalSeconds >= rules.MaxAgeSeconds)
            return "its last run has expired";
        return commandFailed ? $"its {rules.Command!.Name} check failed" : null;
    }

    private int RunCommand(LastRun? last, ActionContext context)
    {
        if (rules.Command is not { } check)
            return 0;

        var output = check.ShowsOutput ? context : context with { Write = _ => { } };
        return output.Run(check.Create(task.Call, last?.EndedAt));
    }

    private KeyParts ReadInputParts()
    {
        var parts = new KeyParts();
        parts.AddSecret(PartKind.Definition, "definition", [rules.Definition, task.Call.Folder, .. task.Argv]);
        foreach (var name in rules.ConfiguredVariables.Union(cache.Workspace.Variables.Keys))
            parts.AddSecret(PartKind.Variable, name, task.Call.Variable(name)!);

        if (task.Definition.Action is { IsDefinedByArguments: false } action)
            action.AddToKey(task.Call, parts);

        foreach (var name in rules.WatchedVariables)
        {
            if (task.Call.Variable(name) is { } value)
                parts.AddSecret(PartKind.Variable, name, value);
        }

        // Only a dependency in the same mode passes anything on.
        foreach (var dependency in task.Keyed.Where(other => other.Definition.CacheMode == CacheMode.Skip))
        {
            if (cache.OutcomeOf(dependency) is { } outcome)
                parts.Add(PartKind.Dependency, dependency.Id.Text, outcome.Key);
        }

        AddFiles(rules.Inputs, parts);
        return parts;
    }

    private KeyParts AddOutputs(KeyParts inputs)
    {
        var parts = new KeyParts();
        parts.AddRange(inputs);
        AddFiles(rules.Outputs, parts);
        return parts;
    }

    private void AddFiles(IReadOnlyList<WatchedFiles> watched, KeyParts parts)
    {
        var root = _checkout.Root;
        foreach (var files in watched)
        {
            var patterns = GlobSet.Parse(root.Resolve(task.Project.Folder, files.Folder), files.Patterns);
            foreach (var path in GlobSet.Find(root, [patterns]).Order())
            {
                var value = files.ByTimestamp
                    ? Digest.Of($"{root.GetTargetStamp(path).Modified}")
                    : _checkout.Digests.Following(path).Digest;
                parts.Add(PartKind.File, path.Value, value);
            }
        }
    }
}
