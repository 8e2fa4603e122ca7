using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Pando.Engine.Execution;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Caching.Keys;

/// <summary>Makes keys.</summary>
internal sealed class KeyBuilder(Workspace workspace, InputReader reader, SelfWrittenFiles written)
{
    /// <summary>Follows a dependency's id, in the name of the part for what it wrote.</summary>
    public const string OutputSuffix = "'s output";

    /// <summary>Raised when the same parts come to mean something else, so that no older entry answers for them.</summary>
    private const string Scheme = "2";
    private static readonly string Platform =
        $"{(OperatingSystem.IsWindows() ? "windows" : OperatingSystem.IsMacOS() ? "macos" : RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal) ? "linux-musl" : "linux")}-{RuntimeInformation.OSArchitecture.ToString().ToLowerInvariant()}";

    private static readonly KeyPart[] Constant =
    [
        new(PartKind.Tool, "pando's keys", default, Scheme),
        new(PartKind.Tool, "platform", default, Platform),
    ];
    private volatile ConcurrentDictionary<Project, DependencyResult> _sources = new();

    /// <param name="task">The task.</param>
    /// <param name="outcomeOf">The outcome of each of its dependencies.</param>
    /// <param name="cancellation">Ends its probe.</param>
    /// <exception cref="IOException">An input cannot be read, or the probe fails.</exception>
    public TaskKey Of(PlannedTask task, Func<PlannedTask, DependencyResult> outcomeOf, CancellationToken cancellation)
    {
        var parts = new KeyParts();
        parts.AddRange(Constant);
        AddDefinition(task, parts);
        task.Definition.Action?.AddToKey(task.Call, parts);
        AddVariables(task, parts);
        AddProbe(task, parts, cancellation);

        var inputs = workspace.Inputs.Of(task.Source);
        var files = reader.Files(inputs);
        var shared = reader.AddToKey(inputs, files, parts);
        var namedFiles = task.WhyUncached is null
            ? new CommandFileReader(workspace, task, inputs, files, outcomeOf)
            : null;
        var named = namedFiles?.Read() ?? [];
        AddNamed(task, named, parts);

        var basis = new List<InputSnapshot> { new(shared, []) };
        foreach (var dependency in task.Keyed.OrderBy(dependency => dependency.Id.Text, StringComparer.Ordinal))
        {
            var outcome = outcomeOf(dependency);
            AddDependency(dependency.Id, outcome, task.UseOf(dependency), parts);
            basis.Add(outcome.Seen);
        }

        // A dependency's sources count unless a task speaks for them. One of the same name does, however narrow its inputs.
        var whole = task
            .Dependencies.Where(dependency => !task.Keyed.Contains(dependency) || outcomeOf(dependency).IsWhole)
            .Select(dependency => dependency.Project)
            .ToList();
        var unspoken = whole.Contains(task.Project)
            ? []
            : task.Project.Dependencies.FindAll(project => !whole.Contains(project));
        var narrow = unspoken.RemoveAll(project =>
            task.Dependencies.Exists(dependency => dependency.Project == project && dependency.Id.Task == task.Id.Task)
        );
        foreach (var project in unspoken)
        {
            var sources = SourcesOf(project);
            parts.Add(PartKind.Dependency, project.Name, sources.Key);
            basis.Add(sources.Seen);
        }

        var seen = new InputSnapshot(files, basis, () => reader.Files(inputs));
        return new(parts, files, seen, IsWhole: inputs.HasOwnFiles && narrow == 0)
        {
            NamedFiles = namedFiles,
            Named = named,
        };
    }

    /// <summary>Looks again at the files that a task's command names, once it has run.</summary>
    /// <returns>Why the run must not be stored under this key, or null.</returns>
    public string? CheckNamed(PlannedTask task, TaskKey? key)
    {
        try
        {
            var changed = key?.NamedFiles is { } named ? written.Learn(task.Id, key.Named, named.Read()) : null;
            return changed is null
                ? null
                : $"{changed} changed while it ran. If the task writes that file, "
                    + "list it under its outputs, or pando will learn that from the next run.";
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return error.Message;
        }
    }

    /// <summary>Says that a task of this project has run, and so may have changed its sources.</summary>
    public void Reconsider(Project project)
    {
        if (
            project.IsWorkspace
            || (
                _sources.TryGetValue(project, out var known)
                && known.Seen.OwnChange(workspace.Checkout.Digests) is not null
            )
        )
        {
            _sources = new();
        }
    }

    private static void AddDependency(TaskId id, DependencyResult result, DependencyUse use, KeyParts parts)
    {
        if (result.CountsBySurface(use))
        {
            parts.Add(PartKind.Dependency, $"{id}'s surface", result.Surface!.Value);
            return;
        }

        parts.Add(PartKind.Dependency, id.Text, result.Key);
        parts.Add(PartKind.Dependency, id.Text + OutputSuffix, result.Outputs);
    }

    private static void AddDefinition(PlannedTask task, KeyParts parts)
    {
        var definition = task.Definition;
        parts.Add(PartKind.Definition, "id", default, $"{task.Id} in {task.Project.Folder}");
        using var patterns = new DigestWriter();
        foreach (
            var list in (ReadOnlySpan<IReadOnlyList<string>>)
                [definition.Inputs, definition.Outputs, definition.EnvInputs]
        )
        {
            patterns.Add(list.Count);
            foreach (var pattern in list)
                patterns.Add(pattern);
        }

        parts.Add(PartKind.Definition, "inputs, outputs or envInputs setting", patterns.Finish());
        if (definition.Cwd is { } cwd)
            parts.AddPlain(PartKind.Definition, "cwd", cwd.ToString());
        if (definition.Settings is { IsPortable: true })
            parts.AddPlain(PartKind.Definition, "portable setting", "true");
        if (task.Call.Arguments.Count > 0)
            parts.AddSecret(PartKind.Definition, "argument list", task.Call.Arguments);
    }

    private void AddNamed(PlannedTask task, List<CommandFile> named, KeyParts parts)
    {
        foreach (var file in named)
        {
            var content = written.CountsAs(task.Id, file);
            if (content != default)
                parts.Add(PartKind.File, file.Name, content);
        }
    }

    private void AddProbe(PlannedTask task, KeyParts parts, CancellationToken cancellation)
    {
        if (task.Definition.Settings?.Probe is not { } probe || task.WhyUncached is not null)
            return;
        var printed = new MemoryStream();
        var action = workspace.Actions.CreateCommand(probe, task.Project);
        var plain = task
            .Call.Variables.Where(pair => !workspace.ColourVariables.Any(colour => colour.Name == pair.Key))
            .ToDictionary();
        var isCutShort = false;
        var output = new ActionContext(bytes => printed.Write(bytes), LocalExecutor.Instance, cancellation)
        {
            LateOutput = new(Limits.LateOutput, () => isCutShort = true),
        };
        var exitCode = output.Perform(action.CreateWork(task.Call with { Arguments = [], Variables = plain })).ExitCode;
        if (exitCode != 0)
        {
            throw new IOException(
                $"its probe failed with exit code {exitCode}. {System.Text.Encoding.UTF8.GetString(printed.ToArray()).Trim()}"
            );
        }
        if (isCutShort)
            throw new IOException("its probe left a process running that still holds its output.");
        parts.Add(PartKind.Definition, "probe's output", Digest.Of(printed.ToArray()));
    }

    private void AddVariables(PlannedTask task, KeyParts parts)
    {
        var patterns = task.Definition.KeyedVariables;
        foreach (var (name, folder) in workspace.Settings.SharedPaths.Variables)
            parts.AddPlain(PartKind.Setting, name, workspace.Checkout.Root.Relative(folder).Value);

        // The workspace's root is set for every task, and must not tie every key to one checkout.
        var names = task
            .Definition.Env.Keys.Concat(workspace.Variables.Keys.Where(name => name != TaskCall.RootVariable))
            .Concat(
                patterns.Count == 0
                    ? []
                    : Command
                        .Inherited.Keys.Union(Secrets.OfS3)
                        .Where(name => VariablePatterns.Match(patterns, name) && task.Call.Variable(name) is not null)
            );
        foreach (var name in names.Distinct().Order(StringComparer.Ordinal))
            parts.AddSecret(PartKind.Variable, name, task.Call.Variable(name)!);
    }

    /// <summary>A hash of a project's inputs and of those of all that it depends on. Projects in a circle share one.</summary>
    private DependencyResult SourcesOf(Project start)
    {
        var known = _sources;
        IReadOnlyList<Project> Unread(Project project) => known.ContainsKey(project) ? [] : project.Dependencies;
        foreach (
            var component in Graphs
                .Components([start], Unread)
                .Where(component => !component.TrueForAll(known.ContainsKey))
        )
        {
            component.Sort(Project.ByName);
            var (parts, inputs) = (new KeyParts(), component.ConvertAll(workspace.Inputs.Of));
            var files = inputs.ConvertAll(reader.Files);
            List<InputSnapshot> basis =
            [
                new(
                    [.. inputs.Zip(files).SelectMany(project => reader.AddToKey(project.First, project.Second, parts))],
                    []
                ),
            ];
            foreach (var below in component.SelectMany(project => project.Dependencies).Except(component))
            {
                var sources = known.GetValueOrDefault(below) ?? SourcesOf(below);
                parts.Add(PartKind.Dependency, below.Name, sources.Key);
                basis.Add(sources.Seen);
            }

            var outcome = new DependencyResult(
                parts.Hash(),
                default,
                new([.. files.SelectMany(some => some)], basis, () => [.. inputs.SelectMany(reader.Files)])
            );
            component.ForEach(project => known.TryAdd(project, outcome));
        }

        return known[start];
    }
}
