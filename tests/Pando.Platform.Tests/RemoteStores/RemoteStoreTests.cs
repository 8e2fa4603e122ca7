using Pando.Platform.Files;
using Pando.Platform.RemoteStores;

namespace Pando.Platform.Tests.RemoteStores;

public class RemoteStoreTests
{
    private readonly Transfer _transfer = new(() => TimeSpan.Zero, CancellationToken.None);

    [Theory]
    [InlineData("file:///cache", typeof(FolderStore))]
    [InlineData("s3://bucket/prefix", typeof(S3Store))]
    [InlineData("http://cache.test", typeof(HttpStore))]
    [InlineData("https://cache.test", typeof(HttpStore))]
    [InlineData("turbo+http://cache.test", typeof(TurboStore))]
    [InlineData("turbo+https://cache.test?team=a", typeof(TurboStore))]
    public void The_scheme_chooses_the_store(string url, Type expected)
    {
        using var store = RemoteStoreFactory.Create(new Uri(url));

        Assert.IsType(expected, store);
    }

    [Fact]
    public void A_scheme_with_no_store_is_refused() =>
        Assert.Throws<ArgumentException>(() => RemoteStoreFactory.Create(new Uri("ftp://cache.test")));

    [Fact]
    public void The_first_upload_creates_the_folder()
    {
        using var parent = TemporaryFolder.Create();
        using var store = new FolderStore(Path.Join(parent.Path, "cache"));
        using var content = new Spool();
        content.Append("entry"u8);
        var downloaded = new MemoryStream();

        Assert.False(store.Has("key", _transfer));
        store.Put("key", content, TimeSpan.Zero, _transfer);

        Assert.True(store.Get("key", stream => stream.CopyTo(downloaded), _transfer));
        Assert.Equal("entry"u8.ToArray(), downloaded.ToArray());
    }

    [Fact]
    public void A_folder_whose_parent_is_missing_is_an_error()
    {
        using var parent = TemporaryFolder.Create();
        using var store = new FolderStore(Path.Join(parent.Path, "unmounted", "cache"));

        var error = Assert.Throws<RemoteException>(() => store.Has("key", _transfer));

        Assert.Equal("there is no such folder", error.Message);
    }
}
