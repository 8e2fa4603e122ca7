using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>Keeps the last run of each task in <see cref="CacheMode.Skip"/>, in the checkout's state folder.</summary>
internal sealed class LastRuns(StateFolder state)
{
    private const int Version = 1;
    private const string Folder = "skips";
    private const int FileNameLength = 32;

    public LastRun? Read(TaskId task) => state.Read(GetFileName(task), Version, ReadRun);

    public void Write(TaskId task, LastRun run) =>
        state.Write(GetFileName(task), Version, writer => WriteRun(writer, run));

    public void Forget(TaskId task) => state.Delete(GetFileName(task));

    public void ForgetAll() => state.Delete(Folder);

    private static string GetFileName(TaskId task) =>
        $"{Folder}/{Digest.Compute(task.Text).ToString()[..FileNameLength]}";

    private static LastRun ReadRun(BinaryReader reader)
    {
        var id = reader.ReadDigest();
        var endedAt = new DateTime(reader.ReadInt64(), DateTimeKind.Utc);
        var duration = new TimeSpan(reader.ReadInt64());
        var parts = reader.ReadAll(() =>
            new KeyPart((KeyPartKind)reader.ReadByte(), reader.ReadString(), reader.ReadDigest())
        );
        return new LastRun(id, endedAt, duration, parts);
    }

    private static void WriteRun(BinaryWriter writer, LastRun run)
    {
        writer.Write(run.Id);
        writer.Write(run.EndedAt.Ticks);
        writer.Write(run.Duration.Ticks);
        writer.WriteAll(run.Parts, part =>
        {
            writer.Write((byte)part.Kind);
            writer.Write(part.Name);
            writer.Write(part.ValueHash);
        });
    }
}
