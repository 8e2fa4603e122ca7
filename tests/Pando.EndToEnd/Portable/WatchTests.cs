namespace Pando.EndToEnd.Portable;

/// <summary><c>pando watch</c> with each system's own file events.</summary>
public sealed class WatchTests
{
    private const string Waiting = "Watching for changes";

    [Fact]
    public void An_edit_reruns_what_it_affects_and_Ctrl_C_ends_the_watch()
    {
        using var repo = new Repo(ChildTasks.Pair);
        var watch = new BackgroundRun(repo, "watch", "build", "--no-cache");
        watch.WaitFor(Waiting);

        repo.Write("app/src/in", "edited");
        watch.WaitFor(Waiting, count: 2);
        Assert.Equal("edited", repo.Read("app/dist/out"));

        // Only a file in a new folder, and not the folders and outputs that the builds wrote, starts the next round.
        repo.Write("lib/src/deep/er/more", "");
        watch.WaitFor(Waiting, count: 3);

        Assert.Equal(130, watch.Interrupt());
        Assert.Equal(["lib", "app", "app", "lib", "app"], watch.Log.Split('\n').Where(line => line is "lib" or "app"));
    }
}
