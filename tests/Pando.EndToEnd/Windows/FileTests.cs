using Pando.EndToEnd.Portable;
using Pando.Platform.Files;
using Pando.Platform.Windows;

namespace Pando.EndToEnd.Windows;

/// <summary>Files that another program holds, and links.</summary>
public sealed class FileTests
{
    [WindowsFact]
    public async Task A_rename_waits_for_a_file_that_is_held_briefly()
    {
        using var repo = new Repo("-- old --\nold\n-- new --\nnew\n", git: false);
        var holder = File.OpenRead(repo.PathOf("old"));
        Assert.ThrowsAny<Exception>(() => File.Move(repo.PathOf("new"), repo.PathOf("old"), overwrite: true));

        var release = Task.Factory.StartNew(
            () =>
            {
                Thread.Sleep(50);
                holder.Dispose();
            },
            TaskCreationOptions.LongRunning
        );
        FileChanges.MoveFile(repo.PathOf("new"), repo.PathOf("old"));

        await release;
        Assert.Equal("new\n", repo.Read("old"));
    }

    [WindowsFact]
    public void A_restore_names_a_file_that_stays_in_use()
    {
        using var repo = new Repo(ChildTasks.Pair);
        repo.Run("build");
        repo.Write("app/dist/out", "other");

        using (File.OpenRead(repo.PathOf("app/dist/out")))
            Assert.Contains($"{repo.PathOf("app/dist/out")} is in use", repo.Run(1, "build").Outcome.Warnings[0]);

        repo.Run("build");
        Assert.Equal("app\n", repo.Read("app/dist/out"));
    }

    [WindowsFact]
    public void A_config_that_an_editor_holds_for_writing_is_read()
    {
        using var repo = new Repo(ChildTasks.Pair);
        using var editor = File.Open(repo.PathOf("pando.yaml"), FileMode.Open, FileAccess.Write, FileShare.Read);

        Assert.Equal(["app", "lib"], repo.List());
    }

    /// <summary>A user with the right to create symbolic links never gets this far through a command.</summary>
    [WindowsFact]
    public void A_junction_is_created_whole_or_not_at_all()
    {
        using var repo = new Repo("-- real/in --\none\n", git: false);
        void Create() => Junction.Create(repo.PathOf("link"), repo.PathOf("real"));

        if (Wine.IsRunning)
        {
            Assert.Contains("link cannot be created", Assert.Throws<IOException>(Create).Message);
        }
        else
        {
            Create();
            Assert.Equal("real", new WorkspaceRoot(repo.Root).ReadLinkTarget(new("link")));
            Assert.Equal("one\n", repo.Read("link/in"));
            repo.Delete("link");
        }

        Assert.False(repo.Has("link"));
        Assert.True(repo.Has("real/in"));
    }

    [WindowsFact]
    public void A_junction_among_the_outputs_leads_into_the_clone_that_it_is_in()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            projects: {p: p}
            tasks:
              bundle: {command: [node, link.js], outputs: [dist/**]}
            releases: {version: 1.0.0, sets: {s: {projects: [p]}}}
            -- p/link.js --
            const fs = require("fs");
            fs.cpSync("in", "dist/real/in");
            fs.symlinkSync(require("path").resolve("dist/real"), "dist/link", "junction");
            -- p/in --
            one
            """
        );
        var cache = repo.Cache;
        repo.Run("bundle");
        Assert.Equal(["p:bundle"], repo.Run("bundle").Hits);

        repo.CloneTo("other").Env["PANDO_CACHE_DIR"] = cache;
        Assert.Equal(["p:bundle"], repo.Run("bundle", "--dry-run").Hits);

        // Wine can create no link, so there the restore fails, says why, and the task runs.
        var run = repo.Run("bundle");
        Assert.Equal(Wine.IsRunning, run.Misses.Contains("p:bundle"));
        Assert.Equal(Wine.IsRunning, run.Outcome.Err.Contains(@"dist\link cannot be created"));
        Assert.Equal(repo.PathOf("p/dist/real"), Disk.GetRealPath(repo.PathOf("p/dist/link")));

        repo.CloneTo("third").Pando("release", "s").Exits(0);
        repo.Write("p/dist/real/in", "changed");
        Assert.Equal("one", repo.Read("dist/s-1.0.0/p/link/in").Trim());
    }
}
