using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// This checkout's memory of what each task was last seen to use. An id may be that of a check, or of a task that no
/// longer exists. The state file is read only when it is first needed, and any thread may call.
/// </summary>
internal sealed class ObservedFiles(StateFolder state)
{
    private const string StateName = "observed";
    private const int Version = 1;

    private readonly Lock _lock = new();
    private readonly Dictionary<TaskId, TaskReads> _unsaved = [];
    private Dictionary<TaskId, TaskReads>? _saved;

    private Dictionary<TaskId, TaskReads> Saved => _saved ??= Load();

    /// <summary>Null if the task has never been observed in this checkout.</summary>
    public TaskReads? Find(TaskId task)
    {
        lock (_lock)
            return _unsaved.GetValueOrDefault(task) ?? Saved.GetValueOrDefault(task);
    }

    public Dictionary<TaskId, TaskReads> GetAll()
    {
        lock (_lock)
        {
            var all = new Dictionary<TaskId, TaskReads>(Saved);
            foreach (var (task, reads) in _unsaved)
                all[task] = reads;
            return all;
        }
    }

    public void Set(TaskId task, TaskReads reads)
    {
        lock (_lock)
            _unsaved[task] = reads;
    }

    /// <summary>Merges what was set into the state file, which is written only if that changes it.</summary>
    public void Save()
    {
        lock (_lock)
        {
            if (_unsaved.Count == 0)
                return;

            // Another pando may have saved other tasks since the file was read.
            var merged = Load();
            var hasChanged = false;
            foreach (var (task, reads) in _unsaved)
            {
                hasChanged |= !merged.TryGetValue(task, out var earlier) || !earlier.HasSamePaths(reads);
                merged[task] = reads;
            }

            if (hasChanged)
                state.Write(StateName, Version, writer => writer.WriteAll(merged, entry => WriteEntry(writer, entry)));

            _saved = merged;
            _unsaved.Clear();
        }
    }

    private static KeyValuePair<TaskId, TaskReads> ReadEntry(BinaryReader reader)
    {
        WorkspacePath[] ReadPaths() => reader.ReadAll(() => new WorkspacePath(reader.ReadString()));

        var project = reader.ReadString();
        var task = new TaskId(project == "" ? null : project, reader.ReadString());
        var reads = new TaskReads(Files: ReadPaths(), AbsentPaths: ReadPaths(), ListedFolders: ReadPaths());
        return KeyValuePair.Create(task, reads);
    }

    private static void WriteEntry(BinaryWriter writer, KeyValuePair<TaskId, TaskReads> entry)
    {
        void WritePaths(IReadOnlyList<WorkspacePath> paths) => writer.WriteAll(paths, path => writer.Write(path.Value));

        var (task, reads) = entry;
        writer.Write(task.Project ?? "");
        writer.Write(task.Task);
        WritePaths(reads.Files);
        WritePaths(reads.AbsentPaths);
        WritePaths(reads.ListedFolders);
    }

    private Dictionary<TaskId, TaskReads> Load()
    {
        var entries = state.Read(StateName, Version, reader => reader.ReadAll(() => ReadEntry(reader)));
        return new Dictionary<TaskId, TaskReads>(entries ?? []);
    }
}
