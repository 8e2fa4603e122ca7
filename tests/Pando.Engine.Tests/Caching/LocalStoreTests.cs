using Pando.Engine.Caching.Storage;
using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Engine.Tests.Caching;

public sealed class LocalStoreTests : IDisposable
{
    private readonly TestStore _test = new();
    private readonly Notices _notices = new((_, _) => { });

    private LocalStore Store => _test.Store;

    private StoreMaintenance Maintenance => new(Store);

    private IEnumerable<string> StoredTasks => Maintenance.ReadEntries().Select(entry => entry.Task.Task);

    public void Dispose() => _test.Dispose();

    [Fact]
    public void A_damaged_blob_is_deleted_when_it_is_read()
    {
        var blob = _test.AddBlob("content");
        File.WriteAllText(Store.GetBlobPath(blob), "CONTENT");

        Assert.False(Store.VerifyBlob(blob));
        Assert.False(Store.HasBlob(blob));
    }

    [Fact]
    public void A_blob_is_imported_only_if_it_has_the_hash_that_it_claims()
    {
        var blob = Digest.Compute("abc");

        Assert.False(Store.TryImportBlob(blob, size: 3, new MemoryStream("xyz"u8.ToArray())));
        Assert.False(Store.HasBlob(blob));
        Assert.True(Store.TryImportBlob(blob, size: 3, new MemoryStream("abc"u8.ToArray())));
        Assert.False(Store.TryImportBlob(blob, size: 3, new MemoryStream("xyz"u8.ToArray())));
    }

    [Fact]
    public void An_entry_under_the_wrong_name_is_not_found()
    {
        var first = _test.AddEntry("first", "1");
        var second = _test.AddEntry("second", "2");
        File.Copy(Store.GetEntryPath(first.Key), Store.GetEntryPath(second.Key), overwrite: true);

        Assert.Null(Store.FindEntry(second.Key));
    }

    [Fact]
    public void Eviction_stops_keeping_entries_at_the_first_that_does_not_fit()
    {
        _test.AddEntry("oldest", "small");
        _test.AddEntry("old", new string('a', 10_000));
        _test.AddEntry("new", new string('b', 10_000));

        var removed = Maintenance.Prune(_ => true, maxSize: 15_000, _notices);

        Assert.Equal(["new"], StoredTasks);
        Assert.Equal(2, removed.Entries);
    }

    [Fact]
    public void An_entry_that_could_never_fit_evicts_no_other()
    {
        _test.AddEntry("old", "small");
        _test.AddEntry("huge", new string('a', 20_000));

        Maintenance.Prune(_ => true, maxSize: 15_000, _notices);

        Assert.Equal(["old"], StoredTasks);
    }

    [Fact]
    public void A_blob_stays_while_any_entry_needs_it()
    {
        _test.AddEntry("wanted", "shared");
        _test.AddEntry("unwanted", "shared");
        _test.AddEntry("also unwanted", "its own");

        Maintenance.Prune(entry => entry.Task.Task == "wanted", long.MaxValue, _notices);

        Assert.True(Store.HasBlob(Digest.Compute("shared")));
        Assert.False(Store.HasBlob(Digest.Compute("its own")));
    }

    [Fact]
    public void A_blob_with_no_entry_stays_only_while_it_is_recent()
    {
        var recentBlob = _test.AddBlob("recent");
        var oldBlob = _test.AddBlob("old");
        File.SetLastWriteTimeUtc(Store.GetBlobPath(oldBlob), DateTime.UnixEpoch.AddDays(1));

        var removed = Maintenance.Prune(_ => true, long.MaxValue, _notices);

        Assert.Equal(new StoreSize(Entries: 0, Bytes: 3), removed);
        Assert.True(Store.HasBlob(recentBlob));
    }

    [Theory]
    [InlineData(0, 2)]
    [InlineData(1, 1)]
    public void After_a_run_entries_are_evicted_only_if_the_store_is_over_its_limit(int excessBytes, int entriesLeft)
    {
        _test.AddEntry("old", new string('a', 10_000));
        _test.AddEntry("new", new string('b', 10_000));

        Maintenance.EnforceLimit(Maintenance.Measure().Bytes - excessBytes, _notices);

        Assert.Equal(entriesLeft, Maintenance.Measure().Entries);
    }

    [Fact]
    public void The_parts_of_a_key_are_stored_as_JSON_with_secrets_only_as_hashes()
    {
        var parts = new KeyParts();
        parts.AddPlain(KeyPartKind.Tool, "node", "22");
        parts.AddSecret(KeyPartKind.Variable, "TOKEN", "secret");

        var blob = StoredParts.Write(parts, Store);

        Assert.Equal(
            $"""[["Tool","node","{parts[0].ValueHash}","22"],["Variable","TOKEN","{parts[1].ValueHash}",null]]""",
            File.ReadAllText(Store.GetBlobPath(blob))
        );
        Assert.Equal(parts, StoredParts.Read(blob, Store));
    }

    [Theory]
    [InlineData("not JSON")]
    [InlineData("[[\"Tool\"]]")]
    [InlineData("[[\"Unknown\",\"a\",\"b\",null]]")]
    public void Parts_in_another_format_count_as_absent(string json) =>
        Assert.Null(StoredParts.Read(_test.AddBlob(json), Store));
}
