using System.Collections.Concurrent;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Joins the entries of <c>pando.inputs.yaml</c> to the workspace's projects, tasks and files.</summary>
internal sealed class RecordedInputIndex(Workspace workspace)
{
    private readonly RecordedInputs _entries = workspace.Settings.RecordedInputs;
    private readonly ConcurrentDictionary<string, FileGroup> _groupsById = new();

    private ILookup<string, string> NamesByProject =>
        field ??= _entries
            .PatternsByTask.Keys.Select(workspace.Tasks.SplitId)
            .OfType<TaskIdParts>()
            .ToLookup(id => id.Owner, id => id.Name);

    public bool HasEntry(TaskId task) => _entries.PatternsByTask.ContainsKey(task.Text);

    /// <summary>
    /// Lists the project's tasks that have an entry, among them any that its ecosystem does not list.
    /// </summary>
    public IEnumerable<ProjectTask> FindTasks(Project project)
    {
        if (_entries.IsEmpty)
            return [];

        return NamesByProject[project.Name].Select(name => workspace.Tasks.Find(project, name)).OfType<ProjectTask>();
    }

    /// <summary>Lists the files of all the project's entries, those of its checks included.</summary>
    public IEnumerable<FileGroup> ListGroups(Project project) =>
        NamesByProject[project.Name].Select(name => GetGroup(new TaskId(project.Name, name)));

    /// <summary>
    /// Finds the files of a task's entry, less those that its <c>inputs</c> exclude. Null if it has none.
    /// </summary>
    public FileGroup? FindGroup(TaskId task, GlobSet listed)
    {
        if (!HasEntry(task))
            return null;

        var group = GetGroup(task);
        if (listed.Excludes.Length == 0)
            return group;

        var files = group.Files.Where(file => !listed.IsExcluded(file));
        return CreateGroup(files, [.. group.Globs.Select(set => set with { Excludes = listed.Excludes })]);
    }

    /// <summary>A wildcard leaves out what git ignores, since tools put their own files anywhere.</summary>
    private static FileGroup CreateGroup(IEnumerable<WorkspacePath> files, GlobSet[] globs) =>
        new(files, globs) { ExcludesIgnoredFiles = true };

    private FileGroup GetGroup(TaskId task) => _groupsById.GetOrAdd(task.Text, ParseEntry);

    /// <summary>Single files are kept apart from the globs, since a set finds one among thousands at once.</summary>
    private FileGroup ParseEntry(string id)
    {
        var globs = _entries.GetPatterns(id).SelectMany(RecordedPatterns.Parse);
        var byIsFile = globs.ToLookup(glob => glob.IsLiteral && !workspace.Checkout.Root.IsFolder(glob.Start));
        var files = byIsFile[true].Select(glob => glob.Start);
        return CreateGroup(files, byIsFile.Contains(false) ? [new GlobSet([.. byIsFile[false]], [])] : []);
    }
}
