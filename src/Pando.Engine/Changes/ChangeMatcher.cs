using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>
/// Matches the changed files against the inputs of a project or a task. Each match is a cause: a reason to count it as
/// affected. An input may also change indirectly, under a path that git does not report: through a symbolic link, in
/// a deleted folder, or inside a submodule.
/// </summary>
internal sealed class ChangeMatcher
{
    private readonly Workspace _workspace;
    private readonly ChangeSet _changes;
    private readonly IndirectChanges _indirect;

    /// <summary>The changed files, and the paths at which symbolic links show them.</summary>
    private readonly HashSet<WorkspacePath> _changedPaths;

    /// <summary>The ids of the tasks whose entries in <c>pando.inputs.yaml</c> changed.</summary>
    private HashSet<string> _changedEntries = [];

    private ObservedChanges? _observed;

    private ChangeMatcher(Workspace workspace, ChangeSet changes, WorkspacePath[] files, IndirectChanges indirect)
    {
        _workspace = workspace;
        _changes = changes;
        _indirect = indirect;
        _changedPaths = [.. files, .. indirect.ThroughLinks.Select(change => change.Path)];
        Files = files;
    }

    /// <summary>The changed files, without those in folders that only tools write to.</summary>
    public WorkspacePath[] Files { get; }

    /// <summary>The workspace's config files that changed.</summary>
    public List<WorkspacePath> ChangedConfigFiles =>
        field ??= [
            .. _workspace
                .Settings.Files.WorkspaceWideFiles.Select(_workspace.Checkout.Root.ToRelative)
                .Where(HasChanged),
        ];

    public static ChangeMatcher Create(Workspace workspace, ChangeSet changes, bool usesObservedFiles)
    {
        var files = changes.Files.Where(file => !file.Parent.SelfAndAncestors().Any(workspace.IsToolFolder)).ToArray();
        var matcher = new ChangeMatcher(workspace, changes, files, IndirectChanges.Find(workspace.Checkout, files));
        if (matcher.HasChanged(RecordedInputs.File))
            matcher._changedEntries = matcher.FindChangedEntries();
        if (usesObservedFiles)
            matcher._observed = ObservedChanges.Load(workspace, changes, matcher._changedPaths);
        return matcher;
    }

    /// <summary>Whether observation may give the task a cause, directly or through <c>pando.inputs.yaml</c>.</summary>
    public bool HasLearntInputs(TaskId task) =>
        _workspace.Inputs.Recorded.HasEntry(task)
        || _changedEntries.Contains(task.Text)
        || _observed?.HasSeen(task) == true;

    public bool HasChanged(WorkspacePath path) => _changedPaths.Contains(path);

    public bool HasChangeIn(FileGroup group) => _changedPaths.Any(group.Matches);

    /// <summary>Finds the changes to what a project or any of its tasks reads beside its own source files.</summary>
    public List<ChangeCause> FindCauses(Project project)
    {
        if (Files.Length == 0)
            return [];

        var projectInputs = _workspace.Inputs.GetProjectInputs(project);
        var tasks = _workspace.Tasks.GetAll(project);
        var recordedTasks = _workspace.Inputs.Recorded.FindTasks(project);
        var taskInputs = tasks.Where(MayHaveOtherInputs).Concat(recordedTasks).Select(_workspace.Inputs.GetTaskInputs);

        var causes = MatchChanges([projectInputs, .. taskInputs]);
        if (_changedEntries.Count > 0)
            causes.AddRange(tasks.Union(recordedTasks).SelectMany(FindChangedEntry));
        if (_observed is not null)
            causes.AddRange(_observed.FindCauses(project));
        return causes;
    }

    /// <summary>
    /// Finds the changes to one task's inputs and to the config. A project's own source files are not looked at, since
    /// a change to them marks the project as modified.
    /// </summary>
    public IEnumerable<ChangeCause> FindCauses(ProjectTask task)
    {
        var inputs = _workspace.Inputs.GetTaskInputs(task);

        // The workspace's own project is never marked as modified, so its source files do count.
        var workspaceSources = Files.Where(file =>
            task.Project.IsWorkspace && !file.IsOutside && inputs.IncludesOwnSource(file)
        );
        return MatchChanges([inputs])
            .Concat(workspaceSources.Concat(ChangedConfigFiles).Select(ChangeCause.ForInput))
            .Concat(FindChangedEntry(task))
            .Concat(_observed?.FindCauses(task) ?? []);
    }

    /// <summary>Whether a task lists inputs, or has a command that may name files.</summary>
    private static bool MayHaveOtherInputs(ProjectTask task) =>
        task.Definition.Inputs is not [TaskDefinition.DefaultInputsToken]
        || task.Definition.Action is { IsBuiltIn: false };

    private HashSet<string> FindChangedEntries()
    {
        var before = _workspace.Settings.Files.ParseRecordedInputs(_changes.ReadBefore(RecordedInputs.File));
        var after = _workspace.Settings.Files.ParseRecordedInputs(_changes.ReadAfter(RecordedInputs.File));
        return before.FindChangedTasks(after);
    }

    private ChangeCause[] FindChangedEntry(ProjectTask task) =>
        _changedEntries.Contains(task.Id.Text) ? [new(RecordedInputs.File, $"changes the inputs of {task}")] : [];

    /// <summary>Finds the changes to any of the inputs, including those that git does not name directly.</summary>
    /// <param name="inputs">
    /// The inputs of one task, or those of a project followed by those of its tasks. Only the first is checked for
    /// deleted folders, and for slices, which are the project's parts of shared files and the same for all its tasks.
    /// </param>
    private List<ChangeCause> MatchChanges(TaskInputs[] inputs)
    {
        var mainInputs = inputs[0];
        var causes = Files
            .Where(file => Array.Exists(inputs, input => input.Matches(file)))
            .Select(ChangeCause.ForInput)
            .ToList();

        foreach (var (path, changedFile) in _indirect.ThroughLinks)
        {
            if (IsInputOrOwnFile(inputs, mainInputs.Project, path))
                causes.Add(new ChangeCause(changedFile, $"is its input {path}, through a link"));
        }

        foreach (var (folder, changedFile) in _indirect.DeletedFolders)
        {
            if (mainInputs.Groups.Any(group => group.Files.Contains(folder)))
                causes.Add(new ChangeCause(changedFile, $"was in {folder}, which it looks for"));
        }

        foreach (var submodule in _indirect.Submodules)
        {
            if (Array.Exists(inputs, input => input.MayMatchBelow(submodule)))
                causes.Add(new ChangeCause(submodule, "may hold some of its inputs"));
        }

        foreach (var slice in mainInputs.Slices.Where(slice => HasChanged(slice.File)))
            causes.AddRange(CompareSlice(slice));

        return causes;
    }

    private bool IsInputOrOwnFile(TaskInputs[] inputs, Project project, WorkspacePath path) =>
        Array.Exists(inputs, input => input.Matches(path) || input.Slices.Any(slice => slice.File == path))
        || _workspace.FindOwners(path).Contains(project);

    /// <summary>A change to a shared file, such as a lockfile, counts only if it changes the project's part.</summary>
    private IEnumerable<ChangeCause> CompareSlice(FileSlice slice)
    {
        var before = slice.Read(_changes.GetVersionBefore(slice.File));
        var after = slice.Read(_changes.GetVersionAfter(slice.File));
        return KeyParts.Compare(before, after).Select(change => new ChangeCause(slice.File, $"changes it: {change}"));
    }
}
