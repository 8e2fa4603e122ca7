using System.Text;
using Pando.Engine.Caching.Remote;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Tests.Caching;

public sealed class RemoteArchiveTests : IDisposable
{
    private readonly TestStore _sender = new();
    private readonly TestStore _receiver = new();
    private readonly Dictionary<Digest, string> _packageFiles = [];
    private readonly HashSet<Digest> _dependencyBlobs = [];
    private readonly CacheEntry _entry;

    public RemoteArchiveTests() => _entry = _sender.AddEntry("build", "content");

    private static Digest OutputBlob => Digest.Compute("content");

    public void Dispose()
    {
        _sender.Dispose();
        _receiver.Dispose();
    }

    [Fact]
    public void An_archive_carries_the_entry_and_its_blobs()
    {
        var archive = Pack(_entry);

        Assert.StartsWith($"pando-parcel 1 {new string('-', 64)}\n", Encoding.ASCII.GetString(archive));
        Assert.Equal(_entry.ToBytes(), Unpack(archive)!.ToBytes());
        Assert.True(_receiver.Store.VerifyBlob(OutputBlob));
    }

    [Fact]
    public void A_blob_that_a_dependency_has_is_left_out()
    {
        _dependencyBlobs.Add(OutputBlob);

        Assert.NotNull(Unpack(Pack(_entry)));
        Assert.False(_receiver.Store.HasBlob(OutputBlob));
    }

    [Theory]
    [InlineData("content", true)]
    [InlineData("another version", false)]
    public void A_blob_from_a_package_is_taken_from_the_receivers_copy_if_that_matches(string text, bool isImported)
    {
        _packageFiles[OutputBlob] = "package/lib.dll";
        using var packages = TemporaryFolder.Create();
        var path = Path.Join(packages.Path, "lib.dll");
        File.WriteAllText(path, text);

        Unpack(Pack(_entry), packagePath: path);

        Assert.Equal(isImported, _receiver.Store.HasBlob(OutputBlob));
    }

    [Fact]
    public void A_withdrawn_entry_and_a_later_version_are_both_misses()
    {
        Assert.Null(Unpack(Pack(entry: null)));
        Assert.Null(Unpack("pando-parcel 2 anything"u8.ToArray()));
    }

    [Theory]
    [InlineData(null, "it is not signed")]
    [InlineData("another key", "its signature is wrong")]
    public void A_receiver_with_a_signing_key_takes_only_what_that_key_signed(string? senderKey, string message)
    {
        Assert.NotNull(Unpack(Pack(_entry, "the key"), "the key"));

        var error = Assert.Throws<InvalidDataException>(() => Unpack(Pack(_entry, senderKey), "the key"));
        Assert.Equal(message, error.Message);
    }

    [Fact]
    public void Anything_else_than_a_whole_archive_for_this_key_is_damaged()
    {
        byte[][] archives =
        [
            [],
            "<html>Sign in</html>"u8.ToArray(),
            Pack(_entry)[..^10],
            Pack(_entry with { Key = Digest.Compute("another") }),
        ];

        foreach (var archive in archives)
            Assert.Equal("it is damaged", Assert.Throws<InvalidDataException>(() => Unpack(archive)).Message);
    }

    private byte[] Pack(CacheEntry? entry, string? signingKey = null)
    {
        var archiver = new RemoteArchive(_sender.Store, signingKey);
        using var archive = archiver.Pack(_entry.Key, entry, _packageFiles, _dependencyBlobs);

        var bytes = new MemoryStream();
        archive.CopyTo(bytes.Write);
        return bytes.ToArray();
    }

    private CacheEntry? Unpack(byte[] bytes, string? signingKey = null, string? packagePath = null)
    {
        using var archive = new Spool();
        archive.Append(bytes);

        var archiver = new RemoteArchive(_receiver.Store, signingKey);
        return archiver.Unpack(_entry.Key, archive, _ => { }, name => name == "package/lib.dll" ? packagePath : null);
    }
}
