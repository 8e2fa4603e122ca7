using System.Text;
using Pando.Engine.Caching.Storage;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

/// <summary>A <see cref="LocalStore"/> in a temporary folder, since it works only on the real disk.</summary>
internal sealed class TestStore : IDisposable
{
    private readonly TemporaryFolder _folder = TemporaryFolder.Create();
    private DateTime _clock = new(2020, 6, 1, 0, 0, 0, DateTimeKind.Utc);

    public TestStore() => Store = new LocalStore(_folder.Path);

    public LocalStore Store { get; }

    public Digest AddBlob(string text) => Store.PutBlob(write => write(Encoding.UTF8.GetBytes(text)));

    /// <summary>Stores an entry with one output. Each entry counts as used later than the one before.</summary>
    public CacheEntry AddEntry(string task, string content)
    {
        var output = new OutputFile(
            new WorkspacePath("lib/out"),
            FileKind.File,
            AddBlob(content),
            Size: content.Length
        );
        var log = new StoredLog(Bytes: [], Blob: null, HasColour: false);
        var id = new TaskId("lib", task);
        var entry = new CacheEntry(Digest.Compute(task), id, "/repo", TimeSpan.Zero, [output], AddBlob("[]"), log);
        Store.PutEntry(entry);

        _clock = _clock.AddMinutes(1);
        File.SetLastWriteTimeUtc(Store.GetEntryPath(entry.Key), _clock);
        return entry;
    }

    public void Dispose() => _folder.Dispose();
}
