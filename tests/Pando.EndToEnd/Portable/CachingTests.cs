namespace Pando.EndToEnd.Portable;

/// <summary>What makes a hit, and what it restores, on every system.</summary>
public sealed class CachingTests
{
    private static readonly string[] Both = ["app:build", "lib:build"];

    [Fact]
    public void An_edit_that_keeps_the_size_and_the_timestamp_is_a_miss()
    {
        using var repo = new Repo(ChildTasks.Pair);
        var source = repo.PathOf("lib/src/in");
        var timestamp = new DateTime(2020, 1, 2, 3, 4, 5, 678, DateTimeKind.Utc);
        File.SetLastWriteTimeUtc(source, timestamp);
        repo.Run("build");

        repo.Replace("lib/src/in", "lib", "new");
        File.SetLastWriteTimeUtc(source, timestamp);

        Assert.Equal(Both, repo.Run("build").Misses);
        Assert.Equal("new\n", repo.Read("lib/dist/out"));
    }

    [Fact]
    public void A_hit_replaces_read_only_outputs_and_removes_stale_ones()
    {
        using var repo = new Repo(ChildTasks.Pair);
        repo.Run("build");
        repo.Write("lib/dist/out", "damaged").Write("lib/dist/stale", "");
        File.SetAttributes(repo.PathOf("lib/dist/out"), FileAttributes.ReadOnly);
        File.SetAttributes(repo.PathOf("lib/dist/stale"), FileAttributes.ReadOnly);

        Assert.Equal(Both, repo.Run("build").Hits);

        Assert.Equal("lib\n", repo.Read("lib/dist/out"));
        Assert.False(repo.Has("lib/dist/stale"));
    }

    [Fact]
    public void Fresh_CRLF_clones_are_not_modified_and_share_entries_through_a_folder()
    {
        using var repo = new Repo(ChildTasks.Pair);
        repo.Env["PANDO_REMOTE_CACHE"] = new Uri(repo.PathOf("../remote cache")).AbsoluteUri;
        repo.Env["PANDO_REMOTE_MODE"] = "write";

        repo.CloneTo("first", crlf: true);
        Assert.Equal("lib\r\n", repo.Read("lib/src/in"));
        Assert.Empty(repo.Affected());
        Assert.Equal(Both, repo.Run("build").Misses);

        repo.CloneTo("second one", crlf: true);
        Assert.Equal(Both, repo.Run("build").RemoteHits);
        Assert.Equal("app\r\n", repo.Read("app/dist/out"));
    }

    [Fact]
    public void Clones_share_entries_through_a_server_unless_an_output_holds_the_path()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            projects: {p: p}
            tasks:
              free: {command: [child, write, dist/free, text, then, print-folder], outputs: [dist/free]}
              tied: {command: [child, write, dist/tied, "{folder}"], outputs: [dist/tied]}
            -- p/in --
            """
        );
        repo.StartRemoteStore("turbo");
        repo.Run("free", "tied");

        var run = repo.CloneTo("other").Run("free", "tied");

        Assert.Equal(["p:free"], run.RemoteHits);
        Assert.Equal(repo.PathOf("p"), run.OutputOf("p:free").Trim());
        Assert.Equal(repo.PathOf("p"), repo.Read("p/dist/tied"));
    }
}
