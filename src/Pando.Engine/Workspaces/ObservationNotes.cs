using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// What stood in the way when tasks were last observed in this checkout. Most tasks have no note. The state file is
/// read only when it is first needed, and any thread may call.
/// </summary>
internal sealed class ObservationNotes(StateFolder state)
{
    private const string StateName = "observation-notes";
    private const int Version = 1;

    private readonly Lock _lock = new();
    private bool _hasChanged;

    private Dictionary<string, Note> Notes => field ??= Load();

    public Note? Find(TaskId task)
    {
        lock (_lock)
            return Notes.GetValueOrDefault(task.Text);
    }

    /// <summary>Replaces a task's note. Null removes it.</summary>
    public void Set(TaskId task, Note? note)
    {
        lock (_lock)
        {
            _hasChanged |= Notes.GetValueOrDefault(task.Text) != note;
            if (note is null)
                Notes.Remove(task.Text);
            else
                Notes[task.Text] = note;
        }
    }

    public void Save()
    {
        lock (_lock)
        {
            if (_hasChanged)
                state.Write(StateName, Version, writer => writer.WriteAll(Notes, entry => WriteEntry(writer, entry)));
            _hasChanged = false;
        }
    }

    private static void WriteEntry(BinaryWriter writer, KeyValuePair<string, Note> entry)
    {
        writer.Write(entry.Key);
        writer.Write(entry.Value.Reason);
        writer.Write(entry.Value.ForbidsObserving);
    }

    private static KeyValuePair<string, Note> ReadEntry(BinaryReader reader) =>
        KeyValuePair.Create(reader.ReadString(), new Note(reader.ReadString(), reader.ReadBoolean()));

    private Dictionary<string, Note> Load() =>
        new(state.Read(StateName, Version, reader => reader.ReadAll(() => ReadEntry(reader))) ?? []);

    /// <param name="Reason">Why the task's last run was not stored, or why it must not be observed.</param>
    /// <param name="ForbidsObserving">Whether it is the second.</param>
    internal sealed record Note(string Reason, bool ForbidsObserving);
}
