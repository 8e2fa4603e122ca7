using Pando.Engine.Caching.Remote;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.RemoteStores;

namespace Pando.EndToEnd.RemoteCaching;

/// <summary>A damaged or forged entry from a remote cache is a miss.</summary>
public sealed class UntrustedRemoteTests : IDisposable
{
    private readonly Repo _repo = new(Samples.Single("command: mkdir -p dist && cp in dist/out\noutputs: [dist/**]"));
    private readonly string _storeFolder;

    public UntrustedRemoteTests() => _storeFolder = _repo.StartRemoteStore("folder");

    private string Stored => Directory.GetFiles(_storeFolder).Single();

    [Theory]
    [InlineData("truncate -s -9 $f")]
    [InlineData("truncate -s 0 $f")]
    [InlineData("printf xxxx | dd of=$f bs=1 seek=200 conv=notrunc")]
    [InlineData("echo '<html>Sign in</html>' > $f")]
    public void A_damaged_entry_is_a_miss_and_is_replaced(string damage)
    {
        _repo.Run("t");
        _repo.Sh($"f={Stored}; {damage}");
        IsRefused("damaged");
        Assert.Equal(["p:t"], _repo.CloneTo("third").Run("t").RemoteHits);
    }

    [Theory]
    [InlineData(null, "it is not signed")]
    [InlineData("other", "its signature is wrong")]
    public void A_wrong_signature_is_a_miss(string? key, string why)
    {
        _repo.Env["PANDO_SIGNING_KEY"] = key;
        _repo.Run("t");
        _repo.Env["PANDO_SIGNING_KEY"] = "ours";
        IsRefused(why);
    }

    [Theory]
    [InlineData("p/dist/../../../planted", null, "not one of the task's outputs")]
    [InlineData("/p/dist/planted", null, "not one of the task's outputs")]
    [InlineData("p/in", null, "not one of the task's outputs")]
    [InlineData("p/dist/.GIT/hooks/planted", null, "not one of the task's outputs")]
    [InlineData("p/dist/link/planted", "..", "through a link")]
    [InlineData("p/dist/planted", "/tmp", "leads out of the workspace")]
    [InlineData("p/dist/planted", "../../..", "leads out of the workspace")]
    [InlineData("p/dist/planted", "../../.git", "leads out of the workspace")]
    public void An_entry_that_reaches_beyond_the_outputs_is_a_miss(string path, string? link, string why)
    {
        Forge(entry =>
            entry with
            {
                Outputs =
                [
                    entry.Outputs[0] with
                    {
                        Path = new(path),
                    },
                    .. link is null
                        ? []
                        : new[] { new OutputFile(new("p/dist/link"), FileKind.Link, Digest.Compute(link), Link: link) },
                ],
            }
        );
        IsRefused(why);
        _repo.Sh("test -z \"$(find .. -name planted)\"");
    }

    [Fact]
    public void An_entry_beyond_the_limit_is_a_miss()
    {
        Forge(entry => entry with { Outputs = [entry.Outputs[0] with { Size = RemoteSizeLimit.Bytes + 1 }] });
        IsRefused("larger than 2 GB");
    }

    [Fact]
    public void An_entry_under_another_key_is_a_miss()
    {
        Forge(entry => entry with { Key = Digest.Compute("another") });
        IsRefused("damaged");
    }

    public void Dispose() => _repo.Dispose();

    private void Forge(Func<CacheEntry, CacheEntry> change)
    {
        _repo.Run("t");
        var local = new LocalStore(_repo.Cache);
        var entry = new StoreMaintenance(local).ReadEntries().Single();
        using var parcel = new RemoteArchive(local, null).Pack(
            entry.Key,
            change(entry),
            new Dictionary<Digest, string>(),
            new HashSet<Digest>()
        );
        using var file = File.Create(Stored);
        parcel.CopyTo(file.Write);
    }

    private void IsRefused(string why)
    {
        var ran = _repo.CloneTo("second").Run("t");
        Assert.Equal(["p:t"], ran.Misses);
        Assert.Contains(why, Assert.Single(ran.Outcome.Warnings));
        Assert.Equal("one\n", _repo.Read("p/dist/out"));
    }
}
