using Pando.Cli;
using Pando.Ecosystems.CustomExecutors;
using Pando.Engine.Planning;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Caching;

/// <summary>Blaze's kind of cache: a task is skipped while nothing that it watches has changed. No output is stored or restored.</summary>
internal sealed class UpToDateCheck
{
    private const int Version = 1;
    private const string Folder = "skips";
    private readonly RunCache _cache;
    private readonly PlannedTask _task;
    private readonly Checkout _checkout;
    private readonly ConfigNode _rules;
    private readonly KeyParts _inputs = [];
    private readonly LastRun? _last;

    public UpToDateCheck(RunCache cache, PlannedTask task, ConfigNode rules)
    {
        (_cache, _task, _checkout, _rules) = (cache, task, cache.Workspace.Checkout, rules);
        _inputs.AddSecret(PartKind.Definition, "definition", [rules["definition"]!.Text!, task.Call.Folder, .. task.Argv]);

        // Blaze looks at no variable unless told to, but those that pando's own layers and flags set count as they always do.
        var added = (task.Definition.Settings!.Node["env"]?.Entries ?? []).Where(entry => entry.Place.Source != rules["variables"]!.Place.Source).Select(entry => entry.Key);
        foreach (var name in added.Union(cache.Workspace.Variables.Keys))
            _inputs.AddSecret(PartKind.Variable, name, task.Call.Variable(name)!);
        (task.Definition.Action as CustomExecutorAction)?.AddToKey(task.Call, _inputs);
        foreach (var name in rules["envChanges"]?["variables"]?.Texts.Where(name => task.Call.Variable(name) is not null) ?? [])
            _inputs.AddSecret(PartKind.Variable, name, task.Call.Variable(name)!);

        // Only a dependency that is cached itself passes anything on.
        foreach (var dependency in task.Keyed.Where(dependency => dependency.Definition.Settings?.RerunWhen is not null))
        {
            if (cache.OutcomeOf(dependency) is { } outcome)
                _inputs.Add(PartKind.Dependency, dependency.Id.Text, outcome.Key);
        }

        AddFiles("inputChanges", _inputs);
        _last = _checkout.State.Read(StateName, Version, reader => new LastRun(
            reader.ReadDigest(), new(reader.ReadInt64(), DateTimeKind.Utc), new(reader.ReadInt64()), reader.ReadAll(() => new KeyPart((PartKind)reader.ReadByte(), reader.ReadString(), reader.ReadDigest()))));
    }

    /// <summary>How long its last run took.</summary>
    public TimeSpan Duration => _last?.Duration ?? TimeSpan.Zero;

    private string StateName => NameOf(_task.Id);

    /// <summary>Forgets the last runs of some tasks, or with null of all.</summary>
    public static void Forget(StateFolder state, IEnumerable<TaskId>? tasks)
    {
        foreach (var name in tasks?.Select(NameOf) ?? [Folder])
            state.Delete(name);
    }

    /// <summary>Why the task must run, with what changed if that is the reason. Null if it can be skipped.</summary>
    public (string? Reason, List<PartChange> Changes)? Decide(ActionContext output)
    {
        var changes = _last is null ? [] : KeyParts.Compare(_last.Parts, WithOutputs()).ToList();
        var missing = _rules["filesMissing"]?.Texts.FirstOrDefault(file => !Path.Exists(Path.Combine(_task.Call.Folder, file)));
        var isRefused = _rules["commandFails"] is { } command && Fails(command, output);
        var reason = _last is null || !_cache.Options.Reads ? "no run of it is recorded"
            : missing is not null ? $"{missing} is missing"
            : IsExpired(_last) ? "its last run has expired"
            : isRefused ? "its commandFails check failed"
            : null;
        var mustRun = reason is not null || changes.Count > 0;
        _cache.SetOutcome(_task, new(mustRun ? NewRun() : _last!.Id, default, new([], [])));
        return mustRun ? (reason, reason is null ? changes : []) : null;
    }

    /// <summary>Forgets the last run, so that one which fails or is killed is never skipped.</summary>
    public void BeforeRun() => _checkout.State.Delete(StateName);

    public void AfterRun(bool passed, TimeSpan duration)
    {
        _cache.Reader.Forget();
        if (!passed)
            _cache.SetOutcome(_task, null);
        if (!passed || _task.LacksDependency)
            return;
        var parts = WithOutputs();
        _checkout.State.Write(StateName, Version, writer =>
        {
            writer.Write(_cache.OutcomeOf(_task)!.Key);
            writer.Write(DateTime.UtcNow.Ticks);
            writer.Write(duration.Ticks);
            writer.WriteAll(parts, part =>
            {
                writer.Write((byte)part.Kind);
                writer.Write(part.Name);
                writer.Write(part.Value);
            });
        });
    }

    private static string NameOf(TaskId task) => $"{Folder}/{Digest.Of(task.Text).ToString()[..32]}";

    /// <summary>Each run has an id of its own, so that its dependents run again after it.</summary>
    private static Digest NewRun() => Digest.Of($"{Guid.NewGuid()}");

    private KeyParts WithOutputs()
    {
        var parts = new KeyParts();
        parts.AddRange(_inputs);
        AddFiles("outputChanges", parts);
        return parts;
    }

    private void AddFiles(string rule, KeyParts parts)
    {
        foreach (var matcher in _rules[rule]?.Items ?? [])
        {
            var folder = _checkout.Root.Resolve(_task.Project.Folder, matcher["root"]?.Text ?? ".");
            var patterns = GlobSet.Parse(folder, [matcher["pattern"]!.Text!, .. (matcher["exclude"]?.Texts ?? []).Select(pattern => "!" + pattern)]);
            foreach (var path in GlobSet.Find(_checkout.Root, [patterns]).Order())
            {
                var content = matcher["behavior"]?.Text == "timestamps" ? Digest.Of($"{FileStamp.Following(_checkout.Root.Absolute(path)).Modified}") : _checkout.Digests.Following(path).Digest;
                parts.Add(PartKind.File, path.Value, content);
            }
        }
    }

    private bool IsExpired(LastRun last) => _rules["expired"] is { } limit && (DateTime.UtcNow - last.At).TotalSeconds
        >= double.Parse(limit["amount"]!.Text!) * limit["unit"]!.Text switch { "milliseconds" => 0.001, "seconds" => 1, "minutes" => 60, "hours" => 3600, _ => 86400 };

    private bool Fails(ConfigNode command, ActionContext output)
    {
        var variables = _task.Call.Variables.With((command["environment"]?.Entries ?? []).Concat(_rules["variables"]!.Entries).Select(entry => (entry.Key, entry.Value.Text)));
        variables[_last is null ? "BLAZE_FRESH_EXECUTION" : "BLAZE_LAST_EXECUTION_TIME"] = _last is null ? "true" : $"{new DateTimeOffset(_last.At).ToUnixTimeMilliseconds()}";
        var check = new Command([command["program"]!.Text!, .. command["arguments"]?.Texts ?? []], Path.GetFullPath(command["cwd"]?.Text ?? ".", _task.Call.Folder), variables);
        return (command["verbose"]?.Flag == true ? output : output with { Write = _ => { } }).Run(check) != 0;
    }

    private sealed record LastRun(Digest Id, DateTime At, TimeSpan Duration, KeyPart[] Parts);
}
