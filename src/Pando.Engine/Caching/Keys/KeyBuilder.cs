using System.Runtime.InteropServices;
using Pando.Engine.Caching.Observed;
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

/// <summary>
/// Builds the cache key of a task: a list of named parts, one for each thing that its result depends on. The names and
/// the order of the parts are hashed too, so a change to either makes every stored entry miss. After a task has run,
/// this also checks whether it changed the files that keys are made from.
/// </summary>
internal sealed class KeyBuilder(
    Workspace workspace,
    InputReader reader,
    SelfWrittenFiles selfWrittenFiles,
    OwnObservedFiles ownFiles
)
{
    /// <summary>Follows a dependency's id, in the name of the part that holds the hash of its outputs.</summary>
    public const string OutputSuffix = "'s output";

    /// <summary>Increase this when the same parts come to mean something else, so that older entries miss.</summary>
    private const string KeyVersion = "2";

    /// <summary>The text that a part shows is hashed too, so these need no hash of their own.</summary>
    private static readonly KeyPart[] ConstantParts =
    [
        new(KeyPartKind.Tool, "pando's keys", ValueHash: default, DisplayValue: KeyVersion),
        new(KeyPartKind.Tool, "platform", ValueHash: default, DisplayValue: GetPlatformName()),
    ];

    private readonly ProjectSourceHashes _sourceHashes = new(workspace, reader);

    /// <summary>
    /// Reads the task's inputs, runs its probe (a command whose output is hashed), and lists everything that its result
    /// depends on.
    /// </summary>
    /// <param name="task">The task.</param>
    /// <param name="getResult">Gives the result of each of its dependencies.</param>
    /// <param name="cancellation">Ends its probe.</param>
    /// <exception cref="IOException">An input cannot be read, or the probe fails.</exception>
    public TaskKey Build(
        PlannedTask task,
        Func<PlannedTask, DependencyResult> getResult,
        CancellationToken cancellation
    )
    {
        var parts = new KeyParts();
        parts.AddRange(ConstantParts);
        AddDefinition(task, parts);
        task.Definition.Action?.AddToKey(task.Call, parts);
        AddSharedPaths(parts);
        AddVariables(task, parts);
        AddProbe(task, parts, cancellation);

        var inputs = workspace.Inputs.GetTaskInputs(task.Source);
        if (task.IsAutoCached)
            inputs = PrepareForObservation(task, inputs, parts);

        var files = ownFiles.RemoveRecorded(task, reader.ReadFiles(inputs));
        var slicedFiles = reader.AddToKey(inputs, files, parts);

        // Command files are those that the command names, as in "cat .env.local", and that are not inputs already.
        var guessesFiles = task.WhyUncached is null && !task.IsAutoCached;
        var commandFileReader = guessesFiles ? new CommandFileReader(workspace, task, inputs, files, getResult) : null;
        var commandFiles = commandFileReader?.Read() ?? [];
        AddCommandFiles(task, commandFiles, parts);

        // A snapshot remembers the files behind the key, to tell later whether they have changed. The shared files
        // that are only partly hashed, such as lockfiles, get one of their own beside those of the dependencies.
        List<InputSnapshot> dependencySnapshots = [new InputSnapshot(slicedFiles, dependencies: [])];
        AddDependencyTasks(task, getResult, parts, dependencySnapshots);
        var coversAllDependencies =
            !task.IsAutoCached && AddDependencyProjects(task, getResult, parts, dependencySnapshots);

        List<FileSnapshot> ReadAgain() => ownFiles.RemoveNew(task, reader.ReadFiles(inputs), files);
        var snapshot = new InputSnapshot(files, dependencySnapshots, ReadAgain);
        return new TaskKey(parts, files, snapshot, CoversAllSources: inputs.HasOwnFiles && coversAllDependencies)
        {
            CommandFileReader = commandFileReader,
            CommandFiles = commandFiles,
        };
    }

    /// <summary>After a run, reads the files that the task's command names again, and notes which it wrote.</summary>
    /// <returns>Why the run must not be stored under this key, or null.</returns>
    public string? CheckCommandFiles(PlannedTask task, TaskKey? key)
    {
        if (key?.CommandFileReader is null)
            return null;

        try
        {
            var filesAfterRun = key.CommandFileReader.Read();
            var changedFile = selfWrittenFiles.RecordRun(task.Id, key.CommandFiles, filesAfterRun);
            if (changedFile is null)
                return null;

            return $"{changedFile} changed while it ran. If the task writes that file, "
                + "list it under its outputs, or pando will learn that from the next run.";
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return error.Message;
        }
    }

    /// <summary>Call this when a task of the project has run, since it may have changed the sources.</summary>
    public void RecheckSources(Project project) => _sourceHashes.InvalidateIfChanged(project);

    /// <summary>
    /// Starts the key of a task with <c>cache: auto</c>, and returns its declared inputs. Those are not its project's
    /// files, nor those of the projects that it depends on, since it is seen which of them it reads.
    /// </summary>
    private TaskInputs PrepareForObservation(PlannedTask task, TaskInputs inputs, KeyParts parts)
    {
        parts.AddPlain(KeyPartKind.Definition, "cache setting", "auto");
        EnvironmentKey.AddTo(parts, task, workspace.Checkout.Root);
        var listsOwnFiles = task.Definition.Settings?.Inputs?.Contains(TaskDefinition.DefaultInputsToken) == true;
        return inputs with { HasOwnFiles = listsOwnFiles };
    }

    private static string GetPlatformName()
    {
        var architecture = RuntimeInformation.OSArchitecture.ToString().ToLowerInvariant();
        if (OperatingSystem.IsWindows())
            return $"windows-{architecture}";
        if (OperatingSystem.IsMacOS())
            return $"macos-{architecture}";

        var isMusl = RuntimeInformation.RuntimeIdentifier.Contains("musl", StringComparison.Ordinal);
        return isMusl ? $"linux-musl-{architecture}" : $"linux-{architecture}";
    }

    private static void AddDefinition(PlannedTask task, KeyParts parts)
    {
        var definition = task.Definition;
        parts.Add(KeyPartKind.Definition, "id", value: default, shown: $"{task.Id} in {task.Project.Folder}");
        parts.Add(KeyPartKind.Definition, "inputs, outputs or envInputs setting", HashPatterns(definition));

        if (definition.Cwd is { } cwd)
            parts.AddPlain(KeyPartKind.Definition, "cwd", cwd.ToString());
        if (definition.Settings is { IsPortable: true })
            parts.AddPlain(KeyPartKind.Definition, "portable setting", "true");
        if (task.Call.Arguments.Count > 0)
            parts.AddSecret(KeyPartKind.Definition, "argument list", task.Call.Arguments);
    }

    private static Digest HashPatterns(TaskDefinition definition)
    {
        ReadOnlySpan<IReadOnlyList<string>> lists = [definition.Inputs, definition.Outputs, definition.EnvInputs];
        using var writer = new DigestWriter();
        foreach (var patterns in lists)
        {
            writer.Add(patterns.Count);
            foreach (var pattern in patterns)
                writer.Add(pattern);
        }

        return writer.Finish();
    }

    /// <summary>
    /// Adds the <c>sharedPaths</c> setting: the build and dependency folders that all projects share.
    /// </summary>
    private void AddSharedPaths(KeyParts parts)
    {
        foreach (var (name, folder) in workspace.Settings.SharedPaths.Variables)
            parts.AddPlain(KeyPartKind.Setting, name, workspace.Checkout.Root.ToRelative(folder).Value);
    }

    private void AddVariables(PlannedTask task, KeyParts parts)
    {
        // The workspace's root is set for every task. In the key, it would tie every entry to one checkout.
        var workspaceNames = workspace.Variables.Keys.Where(name => name != TaskCall.RootVariable);
        var names = task.Definition.Env.Keys.Concat(workspaceNames).Concat(FindInheritedVariables(task));

        foreach (var name in names.Select(Command.NormalizeVariableName).Distinct().Order(StringComparer.Ordinal))
            parts.AddSecret(KeyPartKind.Variable, name, task.Call.GetVariable(name)!);
    }

    /// <summary>Returns the names of the inherited environment variables that the task's patterns match.</summary>
    private static IEnumerable<string> FindInheritedVariables(PlannedTask task)
    {
        var patterns = task.Definition.AllEnvInputs;
        if (patterns.Count == 0)
            return [];

        // The S3 credentials may have been withheld from the inherited variables, and yet be given to this task.
        var names = Command.InheritedVariables.Keys.Union(Secrets.WithheldForS3);
        return names.Where(name => VariablePatterns.Matches(patterns, name) && task.Call.GetVariable(name) is not null);
    }

    private void AddProbe(PlannedTask task, KeyParts parts, CancellationToken cancellation)
    {
        var probe = task.Definition.Settings?.Probe;
        if (probe is null || task.WhyUncached is not null)
            return;

        var output = TaskProbe.Run(probe, task, workspace, cancellation);
        parts.Add(KeyPartKind.Definition, "probe's output", Digest.Compute(output));
    }

    private void AddCommandFiles(PlannedTask task, List<CommandFile> commandFiles, KeyParts parts)
    {
        foreach (var file in commandFiles)
        {
            var content = selfWrittenFiles.GetContentForKey(task.Id, file);
            if (content != default)
                parts.Add(KeyPartKind.File, file.Name, content);
        }
    }

    private static void AddDependencyTasks(
        PlannedTask task,
        Func<PlannedTask, DependencyResult> getResult,
        KeyParts parts,
        List<InputSnapshot> snapshots
    )
    {
        var dependencies = task.KeyedDependencies.OrderBy(dependency => dependency.Id.Text, StringComparer.Ordinal);
        foreach (var dependency in dependencies)
        {
            var result = getResult(dependency);

            // The surface is the API that this task compiles against. Other changes in the dependency do not count.
            if (result.IsKeyedBySurface(task.GetDependencyUse(dependency)))
            {
                parts.Add(KeyPartKind.Dependency, $"{dependency.Id}'s surface", result.Surface!.Value);
            }
            else
            {
                parts.Add(KeyPartKind.Dependency, dependency.Id.Text, result.Key);
                parts.Add(KeyPartKind.Dependency, dependency.Id.Text + OutputSuffix, result.Outputs);
            }

            snapshots.Add(result.Snapshot);
        }
    }

    /// <summary>
    /// Makes the key reflect each project that the task's project depends on. Usually a task that this one waits for
    /// already stands for that project, which is then called covered. The sources of the other projects are hashed.
    /// </summary>
    /// <returns>False if some project is only partly covered.</returns>
    private bool AddDependencyProjects(
        PlannedTask task,
        Func<PlannedTask, DependencyResult> getResult,
        KeyParts parts,
        List<InputSnapshot> snapshots
    )
    {
        var uncoveredProjects = FindUncoveredProjects(task, getResult);

        // If app:lint waits for lib:lint, that task counts in place of lib's sources, however few of them it reads.
        var partlyCoveredCount = uncoveredProjects.RemoveAll(project => WaitsForSameTaskIn(task, project));
        AddProjectSources(uncoveredProjects, parts, snapshots);
        return partlyCoveredCount == 0;
    }

    /// <summary>
    /// Returns the projects that the task's project depends on, less those that a task which it waits for covers. A
    /// task covers its project if its key holds all the sources, or if the edge to it only sets the order.
    /// </summary>
    private static List<Project> FindUncoveredProjects(PlannedTask task, Func<PlannedTask, DependencyResult> getResult)
    {
        var coveredProjects = task
            .Dependencies.Where(dependency =>
                !task.KeyedDependencies.Contains(dependency) || getResult(dependency).CoversAllSources
            )
            .Select(dependency => dependency.Project)
            .ToList();

        // A task that covers this same project also covers the projects that it depends on.
        if (coveredProjects.Contains(task.Project))
            return [];
        return task.Project.Dependencies.FindAll(project => !coveredProjects.Contains(project));
    }

    private static bool WaitsForSameTaskIn(PlannedTask task, Project project) =>
        task.Dependencies.Exists(dependency => dependency.Project == project && dependency.Id.Task == task.Id.Task);

    private void AddProjectSources(List<Project> projects, KeyParts parts, List<InputSnapshot> snapshots)
    {
        foreach (var project in projects)
        {
            var sources = _sourceHashes.Get(project);
            parts.Add(KeyPartKind.Dependency, project.Name, sources.Key);
            snapshots.Add(sources.Snapshot);
        }
    }
}
