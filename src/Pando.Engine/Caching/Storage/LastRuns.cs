using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>A passing run of a task in <see cref="CacheMode.Skip"/>.</summary>
/// <param name="Id">Tells it from every other run.</param>
/// <param name="EndedAt">When it ended, in UTC.</param>
/// <param name="Duration">How long it took.</param>
/// <param name="Parts">The parts of its key.</param>
internal sealed record LastRun(Digest Id, DateTime EndedAt, TimeSpan Duration, IReadOnlyList<KeyPart> Parts);

/// <summary>Keeps the last run of each task in <see cref="CacheMode.Skip"/>, in the checkout's state folder.</summary>
internal sealed class LastRuns(StateFolder state)
{
    private const int Version = 1;
    private const string Folder = "skips";

    public LastRun? Read(TaskId task) => state.Read(GetFileName(task), Version, ReadRun);

    public void Write(TaskId task, LastRun run) =>
        state.Write(GetFileName(task), Version, writer => WriteRun(writer, run));

    public void Forget(TaskId task) => state.Delete(GetFileName(task));

    public void ForgetAll() => state.Delete(Folder);

    private static string GetFileName(TaskId task) => $"{Folder}/{Digest.Of(task.Text).ToString()[..32]}";

    private static LastRun ReadRun(BinaryReader reader)
    {
        var id = reader.ReadDigest();
        var endedAt = new DateTime(reader.ReadInt64(), DateTimeKind.Utc);
        var duration = new TimeSpan(reader.ReadInt64());
        var parts = reader.ReadAll(() =>
            new KeyPart((PartKind)reader.ReadByte(), reader.ReadString(), reader.ReadDigest())
        );
        return new(id, endedAt, duration, parts);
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
            writer.Write(part.Value);
        });
    }
}
