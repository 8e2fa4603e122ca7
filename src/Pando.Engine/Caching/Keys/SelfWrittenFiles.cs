using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Keys;

/// <summary>
/// Remembers which of the files that commands name they write themselves, as they do a report. While such a file is as
/// a run left it, it counts as it did before that run. So the task hits, and anyone else's edit is still a miss.
/// </summary>
internal sealed class SelfWrittenFiles(StateFolder state)
{
    private const string StateName = "written";
    private const int Version = 1;

    /// <summary>Stands for whichever task wrote a file last, since several may share one log.</summary>
    private const string AnyTask = "";

    private readonly Lock _turn = new();
    private bool _isChanged;

    private Dictionary<(string Task, string File), Write> Writes => field ??= Load();

    /// <summary>What the file counts as in the task's key. That is <c>default</c> if it counts as absent.</summary>
    public Digest CountsAs(TaskId task, CommandFile file)
    {
        lock (_turn)
        {
            if (Writes.GetValueOrDefault((task.Text, file.Name)) is not { IsCertain: true } write)
                return file.Content;
            var last = Writes.GetValueOrDefault((AnyTask, file.Name));
            return write.Left == file.Content || last?.Left == file.Content ? write.CountsAs : file.Content;
        }
    }

    /// <summary>Notes what a run changed. Returns a file that someone else may have edited, or null.</summary>
    public string? Learn(TaskId task, List<CommandFile> before, List<CommandFile> after)
    {
        string? doubtful = null;
        foreach (var name in before.Concat(after).Select(file => file.Name).Distinct())
        {
            var absent = new CommandFile(name, default, 0);
            var was = before.Find(file => file.Name == name) ?? absent;
            var now = after.Find(file => file.Name == name) ?? absent;
            if (!Learn(task, was, now))
                doubtful = name;
        }

        return doubtful;
    }

    public void Save()
    {
        lock (_turn)
        {
            if (!_isChanged)
                return;
            state.Write(StateName, Version, writer => writer.WriteAll(Writes, pair =>
                {
                    writer.Write(pair.Key.Task);
                    writer.Write(pair.Key.File);
                    writer.Write(pair.Value.Left);
                    writer.Write(pair.Value.CountsAs);
                    writer.Write(pair.Value.IsCertain);
                }));
        }
    }

    /// <summary>Returns whether the run's key still describes what it may have read.</summary>
    private bool Learn(TaskId task, CommandFile was, CommandFile now)
    {
        lock (_turn)
        {
            var id = (task.Text, now.Name);
            var earlier = Writes.GetValueOrDefault(id);
            if (was == now)
            {
                if (earlier is { IsCertain: false })
                    _isChanged |= Writes.Remove(id);
                return true;
            }

            // A file that was there may have been edited by hand. It is the task's once two runs in a row change it.
            var isCreated = was.Content == default;
            var last = Writes.GetValueOrDefault((AnyTask, now.Name));
            var isAsLeft = earlier?.Left == was.Content || last?.Left == was.Content;
            var isCertain = isCreated || earlier is { IsCertain: true } || (earlier is not null && isAsLeft);
            var write = new Write(now.Content, isCreated ? default : CountsAs(task, was), isCertain);
            Writes[id] = write;
            Writes[(AnyTask, now.Name)] = write;
            _isChanged = true;
            return isCertain || was.Content == now.Content;
        }
    }

    private Dictionary<(string, string), Write> Load() =>
        new(state.Read(StateName, Version, reader => reader.ReadAll(() => ReadEntry(reader))) ?? []);

    private static KeyValuePair<(string, string), Write> ReadEntry(BinaryReader reader)
    {
        var id = (reader.ReadString(), reader.ReadString());
        return new(id, new(reader.ReadDigest(), reader.ReadDigest(), reader.ReadBoolean()));
    }

    private sealed record Write(Digest Left, Digest CountsAs, bool IsCertain);
}
