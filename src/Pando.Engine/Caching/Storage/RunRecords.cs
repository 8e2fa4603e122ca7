using System.Collections.Concurrent;
using Pando.Engine.Planning;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>What a task last left in this checkout, by running or from the cache.</summary>
/// <param name="Task">The task.</param>
/// <param name="Key">Its key then. It has none if it failed.</param>
/// <param name="Entry">The key of the last entry that it stored or restored.</param>
/// <param name="Duration">How long its last real run took.</param>
/// <param name="Outputs">Its files.</param>
internal sealed record RunRecord(
    TaskId Task,
    Digest Key,
    Digest Entry,
    TimeSpan Duration,
    IReadOnlyList<OutputFile> Outputs
);

/// <summary>The records of one checkout. They tell a task's stale files from other people's.</summary>
internal sealed class RunRecords(StateFolder state)
{
    private const string StateName = "runs";
    private const int Version = 1;
    private readonly ConcurrentDictionary<string, RunRecord> _changed = new();
    private readonly Lock _saving = new();
    private Dictionary<string, RunRecord> _saved = Load(state);
    private ILookup<WorkspacePath, string>? _savedOwners;

    /// <summary>A Debug and a Release build of one project have different outputs, and so different records.</summary>
    public static string NameOf(PlannedTask task) =>
        task.Requirements.Outputs is { } tool ? $"{task.Id} {tool.Area.Includes.FirstOrDefault()}" : task.Id.Text;

    public RunRecord? Of(PlannedTask task) => Named(NameOf(task));

    public void Set(PlannedTask task, RunRecord record) => _changed[NameOf(task)] = record;

    /// <summary>Reads them again, after waiting for another pando that may have written them.</summary>
    public void Reload() => (_saved, _savedOwners) = (Load(state), null);

    /// <summary>The other tasks whose records list a file.</summary>
    /// <param name="file">The file.</param>
    /// <param name="task">The task that asks.</param>
    /// <param name="earlier">The tasks that it depends on.</param>
    public IEnumerable<TaskId> OthersWith(WorkspacePath file, PlannedTask task, IEnumerable<PlannedTask> earlier)
    {
        _savedOwners ??= _saved
            .SelectMany(pair => pair.Value.Outputs.Select(output => (output.Path, pair.Key)))
            .ToLookup(pair => pair.Path, pair => pair.Key);

        // Within one run, only a rival or a dependency that declares nothing can have written the same file.
        var names = _savedOwners[file]
            .Union(task.RivalOutputs.Count > 0 ? _changed.Keys : earlier.Select(NameOf).Where(_changed.ContainsKey));
        return names
            .Select(Named)
            .Where(record => record!.Task != task.Id && record.Outputs.Any(output => output.Path == file))
            .Select(record => record!.Task);
    }

    public void Save()
    {
        lock (_saving)
        {
            if (_changed.IsEmpty)
                return;

            // A pando that a task started may have saved its own since these were read.
            var all = Load(state);
            foreach (var (name, record) in _changed)
                all[name] = record;
            state.Write(StateName, Version, writer =>
                writer.WriteAll(all, pair => Write(writer, pair.Key, pair.Value))
            );
        }
    }

    private RunRecord? Named(string name) => _changed.GetValueOrDefault(name) ?? _saved.GetValueOrDefault(name);

    private static Dictionary<string, RunRecord> Load(StateFolder state) =>
        new(
            state.Read(StateName, Version, reader =>
                reader.ReadAll(() =>
                    KeyValuePair.Create(
                        reader.ReadString(),
                        new RunRecord(
                            new(reader.ReadString() is { Length: > 0 } project ? project : null, reader.ReadString()),
                            reader.ReadDigest(),
                            reader.ReadDigest(),
                            new(reader.ReadInt64()),
                            reader.ReadAll(() =>
                                new OutputFile(
                                    new(reader.ReadString()),
                                    (FileKind)reader.ReadByte(),
                                    reader.ReadDigest(),
                                    Traits: (OutputTraits)reader.ReadByte()
                                )
                            )
                        )
                    )
                )
            ) ?? []
        );

    private static void Write(BinaryWriter writer, string name, RunRecord record)
    {
        Array.ForEach([name, record.Task.Project ?? "", record.Task.Task], writer.Write);
        writer.Write(record.Key);
        writer.Write(record.Entry);
        writer.Write(record.Duration.Ticks);
        writer.WriteAll(record.Outputs, output =>
        {
            writer.Write(output.Path.Value);
            writer.Write((byte)output.Kind);
            writer.Write(output.Digest);
            writer.Write((byte)output.Traits);
        });
    }
}
