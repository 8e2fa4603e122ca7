using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// Remembers the files that a command both names and writes, such as the report in <c>lint report.txt</c>. A file that
/// a command names is part of the task's cache key, so each run would make the next one miss. To avoid that, while the
/// file is as a run left it, the key uses its content from before that run. Anyone else's edit is still a miss.
/// </summary>
internal sealed class SelfWrittenFiles(StateFolder state)
{
    private const string StateName = "written";
    private const int Version = 1;

    /// <summary>
    /// Used in place of a task's id to record a file's last write by any task, since several tasks may write one file.
    /// </summary>
    private const string AnyTask = "";

    private readonly Lock _lock = new();
    private bool _hasChanged;

    private Dictionary<WriteId, FileWrite> Writes => field ??= Load();

    /// <summary>Returns the file's hash for the task's key, or <c>default</c> if the key leaves the file out.</summary>
    public Digest GetContentForKey(TaskId task, CommandFile file)
    {
        lock (_lock)
        {
            var write = Writes.GetValueOrDefault(new WriteId(task.Text, file.Name));
            if (write is null || !write.IsConfirmed)
                return file.Content;
            return IsAsRunLeftIt(file, write) ? write.ContentForKey : file.Content;
        }
    }

    /// <summary>
    /// Notes which of the files that the command names were changed during a run. Returns the name of one that someone
    /// else may have edited, in which case the run must not be stored, or else null.
    /// </summary>
    public string? RecordRun(TaskId task, List<CommandFile> filesBefore, List<CommandFile> filesAfter)
    {
        string? unexplainedFile = null;
        var names = filesBefore.Concat(filesAfter).Select(file => file.Name).Distinct();
        foreach (var name in names)
        {
            var absent = new CommandFile(name, Content: default, Modified: 0);
            var before = filesBefore.Find(file => file.Name == name) ?? absent;
            var after = filesAfter.Find(file => file.Name == name) ?? absent;

            var isKeyValid = RecordFile(task, before, after);
            if (!isKeyValid)
                unexplainedFile = name;
        }

        return unexplainedFile;
    }

    public void Save()
    {
        lock (_lock)
        {
            if (_hasChanged)
                state.Write(StateName, Version, writer => writer.WriteAll(Writes, entry => WriteEntry(writer, entry)));
        }
    }

    /// <summary>
    /// Notes whether a run changed one file. Returns false if its content changed and the task is not known to be the
    /// writer, since the run may then have read something other than what its key describes.
    /// </summary>
    private bool RecordFile(TaskId task, CommandFile before, CommandFile after)
    {
        lock (_lock)
        {
            var id = new WriteId(task.Text, after.Name);
            var previousWrite = Writes.GetValueOrDefault(id);
            if (before == after)
            {
                // This run left the file alone, so the change during the last one was someone else's.
                if (previousWrite is { IsConfirmed: false })
                    _hasChanged |= Writes.Remove(id);
                return true;
            }

            // A file that existed may have been edited by hand during the run. It counts as written by the task only
            // when two runs in a row change it.
            var isCreated = before.Content == default;
            var isChangedAgain = previousWrite is not null && IsAsRunLeftIt(before, previousWrite);
            var isConfirmed = isCreated || previousWrite is { IsConfirmed: true } || isChangedAgain;

            var contentForKey = isCreated ? default : GetContentForKey(task, before);
            var write = new FileWrite(after.Content, contentForKey, isConfirmed);
            Writes[id] = write;
            Writes[new WriteId(AnyTask, after.Name)] = write;
            _hasChanged = true;

            return isConfirmed || before.Content == after.Content;
        }
    }

    /// <summary>Whether the file has the content that this task left, or that the last task to write it left.</summary>
    private bool IsAsRunLeftIt(CommandFile file, FileWrite ownWrite)
    {
        var lastWrite = Writes.GetValueOrDefault(new WriteId(AnyTask, file.Name));
        return ownWrite.ContentAfterRun == file.Content || lastWrite?.ContentAfterRun == file.Content;
    }

    private Dictionary<WriteId, FileWrite> Load()
    {
        var entries = state.Read(StateName, Version, reader => reader.ReadAll(() => ReadEntry(reader)));
        return new Dictionary<WriteId, FileWrite>(entries ?? []);
    }

    private static KeyValuePair<WriteId, FileWrite> ReadEntry(BinaryReader reader)
    {
        var id = new WriteId(Task: reader.ReadString(), File: reader.ReadString());
        var write = new FileWrite(
            ContentAfterRun: reader.ReadDigest(),
            ContentForKey: reader.ReadDigest(),
            IsConfirmed: reader.ReadBoolean()
        );
        return KeyValuePair.Create(id, write);
    }

    private static void WriteEntry(BinaryWriter writer, KeyValuePair<WriteId, FileWrite> entry)
    {
        var (id, write) = entry;
        writer.Write(id.Task);
        writer.Write(id.File);
        writer.Write(write.ContentAfterRun);
        writer.Write(write.ContentForKey);
        writer.Write(write.IsConfirmed);
    }

    /// <summary>A task's id, or <see cref="AnyTask"/>, and the name of a file.</summary>
    private readonly record struct WriteId(string Task, string File);

    /// <summary>A change to a file during a run.</summary>
    /// <param name="ContentAfterRun">The hash of what the run left.</param>
    /// <param name="ContentForKey">The hash that keys use while the file stays that way.</param>
    /// <param name="IsConfirmed">Whether the task is known to be the writer.</param>
    private sealed record FileWrite(Digest ContentAfterRun, Digest ContentForKey, bool IsConfirmed);
}
