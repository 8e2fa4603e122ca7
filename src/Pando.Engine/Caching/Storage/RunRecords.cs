using System.Collections.Concurrent;
using Pando.Engine.Planning;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Keeps the <see cref="RunRecord"/> of each task in one checkout: which files it last left there. With these, pando
/// can tell a task's stale outputs from files that someone else wrote.
/// </summary>
internal sealed class RunRecords
{
    private const string StateName = "runs";
    private const int Version = 1;

    private readonly StateFolder _state;
    private readonly Lock _saveLock = new();

    // Records are kept by the name from GetRecordName. One that this run has set hides the saved one.
    private readonly ConcurrentDictionary<string, RunRecord> _newRecords = new();
    private Dictionary<string, RunRecord> _savedRecords;
    private ILookup<WorkspacePath, SavedOutput>? _savedOutputs;

    private RunRecords(StateFolder state, Dictionary<string, RunRecord> savedRecords)
    {
        _state = state;
        _savedRecords = savedRecords;
    }

    private ILookup<WorkspacePath, SavedOutput> SavedOutputs => _savedOutputs ??= IndexByOutput(_savedRecords);

    public static RunRecords Load(StateFolder state) => new(state, ReadRecords(state));

    /// <summary>
    /// Returns the name that a task's record is kept under: its id, and where its build tool writes, if it has one. So
    /// the Debug and Release builds of one project have separate records.
    /// </summary>
    public static string GetRecordName(PlannedTask task) =>
        task.Requirements.ToolOutputs is { } tool
            ? $"{task.Id} {tool.WritableArea.Includes.FirstOrDefault()}"
            : task.Id.Text;

    public RunRecord? Find(PlannedTask task) => FindByName(GetRecordName(task));

    public void Set(PlannedTask task, RunRecord record) => _newRecords[GetRecordName(task)] = record;

    /// <summary>Reads the records again, after waiting for another pando that may have changed them.</summary>
    public void Reload()
    {
        _savedRecords = ReadRecords(_state);
        _savedOutputs = null;
    }

    /// <summary>Whether some task's record from an earlier run lists the path.</summary>
    public bool HasSaved(WorkspacePath path) => SavedOutputs.Contains(path);

    /// <summary>Whether a task left the file just as it is, in an earlier run or in this one.</summary>
    public bool HasContent(WorkspacePath path, FileState state)
    {
        bool IsSame(OutputFile output) =>
            output.Path == path && output.Matches(state) && !output.Traits.HasFlag(OutputTraits.Untouched);

        return SavedOutputs[path].Any(saved => IsSame(saved.Output))
            || _newRecords.Any(record => record.Value.Outputs.Any(IsSame));
    }

    /// <summary>
    /// Returns the other tasks whose records list a file as an output, and whether each was seen to write it.
    /// </summary>
    /// <param name="file">The file.</param>
    /// <param name="task">The task that asks.</param>
    /// <param name="dependencies">
    /// The tasks that <paramref name="task"/> depends on and that declare no outputs.
    /// </param>
    public IEnumerable<(TaskId Task, bool IsObserved)> FindOtherWriters(
        WorkspacePath file,
        PlannedTask task,
        IEnumerable<PlannedTask> dependencies
    )
    {
        // In this run, only those dependencies or a task with overlapping outputs can have written the same file.
        var hasOverlappingOutputs = task.OverlappingOutputs.Count > 0;
        var newNames = hasOverlappingOutputs
            ? _newRecords.Keys
            : dependencies.Select(GetRecordName).Where(_newRecords.ContainsKey);

        var records = SavedOutputs[file].Select(saved => saved.Name).Union(newNames).Select(name => FindByName(name)!);
        foreach (var record in records.Where(record => record.Task != task.Id))
        {
            if (record.Outputs.FirstOrDefault(output => output.Path == file) is { } output)
                yield return (record.Task, output.IsObserved);
        }
    }

    /// <summary>Merges this run's records into those on disk.</summary>
    public void Save()
    {
        lock (_saveLock)
        {
            if (_newRecords.IsEmpty)
                return;

            // A pando that a task started may have saved its own records since these were read.
            var records = ReadRecords(_state);
            foreach (var (name, record) in _newRecords)
                records[name] = record;

            _state.Write(StateName, Version, writer =>
                writer.WriteAll(records, pair => WriteRecord(writer, pair.Key, pair.Value))
            );
        }
    }

    private RunRecord? FindByName(string name) =>
        _newRecords.GetValueOrDefault(name) ?? _savedRecords.GetValueOrDefault(name);

    private static ILookup<WorkspacePath, SavedOutput> IndexByOutput(Dictionary<string, RunRecord> records) =>
        records
            .SelectMany(pair => pair.Value.Outputs.Select(output => new SavedOutput(pair.Key, output)))
            .ToLookup(saved => saved.Output.Path);

    private static Dictionary<string, RunRecord> ReadRecords(StateFolder state)
    {
        var records = state.Read(StateName, Version, reader => reader.ReadAll(() => ReadRecord(reader)));
        return new Dictionary<string, RunRecord>(records ?? []);
    }

    private static KeyValuePair<string, RunRecord> ReadRecord(BinaryReader reader)
    {
        var name = reader.ReadString();
        var project = reader.ReadString();
        var taskName = reader.ReadString();
        var key = reader.ReadDigest();
        var entryKey = reader.ReadDigest();
        var duration = new TimeSpan(reader.ReadInt64());
        var outputs = reader.ReadAll(() => ReadOutput(reader));

        var task = new TaskId(project == "" ? null : project, taskName);
        return KeyValuePair.Create(name, new RunRecord(task, key, entryKey, duration, outputs));
    }

    private static OutputFile ReadOutput(BinaryReader reader)
    {
        var path = new WorkspacePath(reader.ReadString());
        var kind = (FileKind)reader.ReadByte();
        var digest = reader.ReadDigest();
        var traits = (OutputTraits)reader.ReadByte();
        return new OutputFile(path, kind, digest, Traits: traits);
    }

    private static void WriteRecord(BinaryWriter writer, string name, RunRecord record)
    {
        writer.Write(name);
        writer.Write(record.Task.Project ?? "");
        writer.Write(record.Task.Task);
        writer.Write(record.Key);
        writer.Write(record.EntryKey);
        writer.Write(record.Duration.Ticks);
        writer.WriteAll(record.Outputs, output => WriteOutput(writer, output));
    }

    private static void WriteOutput(BinaryWriter writer, OutputFile output)
    {
        writer.Write(output.Path.Value);
        writer.Write((byte)output.Kind);
        writer.Write(output.Digest);
        writer.Write((byte)output.Traits);
    }

    /// <summary>An output, with the name of the record that lists it.</summary>
    private readonly record struct SavedOutput(string Name, OutputFile Output);
}
