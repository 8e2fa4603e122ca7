namespace Pando.EndToEnd.Caching;

/// <summary>Which files a cache hit restores or removes, and which it must leave alone.</summary>
public class OutputsTests
{
    private const string Rich = """
        command: mkdir -p dist/deep dist/empty && cp in dist/deep/file && cp in dist/$(cat in) && cp in dist/run && chmod 750 dist/run && ln -s deep/file dist/link
        outputs: [dist/**, '!dist/cache/**']
        """;

    [Theory]
    [InlineData("rm -r dist")]
    [InlineData("echo edited > dist/deep/file")]
    [InlineData("chmod 644 dist/run")]
    [InlineData("rm dist/link; ln -s run dist/link")]
    [InlineData("rm dist/link; mkdir dist/link; touch dist/link/inside")]
    [InlineData("mkdir dist/old; touch dist/stale dist/old/stale")]
    [InlineData("rm -r dist/deep; touch dist/deep")]
    [InlineData("rm dist/run; ln -s ../src/file dist/run")]
    [InlineData("rm -r dist/deep; ln -s ../src dist/deep")]
    [InlineData("rm -r dist; ln -s src dist")]
    public void A_hit_leaves_exactly_the_recorded_outputs_and_never_touches_the_sources(string damage)
    {
        using var repo = new Repo(Samples.Single(Rich) + "-- p/src/file --\nsource\n-- p/src/stale --\nsource");
        repo.Run("t");
        var expected = Tree(repo);
        Assert.Single(repo.Sh($"cd p; {damage}").Run("t").Hits);
        Assert.Equal(expected, Tree(repo));
    }

    [Theory]
    [InlineData("dist/")]
    [InlineData("")]
    public void A_miss_and_a_revert_each_leave_what_a_clean_run_would(string ignored)
    {
        using var repo = new Repo(Samples.Single(Rich) + $"-- .gitignore --\n{ignored}");
        repo.Run("t");
        var first = Tree(repo);
        Assert.Single(repo.Write("p/in", "two\n").Run("t").Misses);
        Assert.False(repo.Has("p/dist/one"));
        Assert.Single(repo.Write("p/in", "one\n").Run("t").Hits);
        Assert.Equal(first, Tree(repo));
    }

    [Fact]
    public void Files_that_are_not_the_tasks_stay()
    {
        using var repo = new Repo(Samples.Single(Rich) + "-- .gitignore --\ncache/");
        repo.Run("t");
        Assert.Single(repo.Write("p/dist/mine", "").Write("p/dist/cache/kept", "").Run("t").Hits);
        Assert.Single(repo.Write("p/in", "two\n").Run("t").Misses);
        Assert.Single(repo.Write("p/in", "one\n").Run("t").Hits);
        Assert.True(repo.Has("p/dist/mine") && repo.Has("p/dist/cache/kept"));
    }

    [Fact]
    public void A_tracked_output_with_unrecorded_edits_makes_a_miss()
    {
        using var repo = new Repo(Samples.Single("command: cp in generated\noutputs: [generated]"));
        repo.Run("t");
        repo.Commit().Write("p/in", "two\n").Run("t");
        Assert.Single(repo.Write("p/in", "one\n").Run("t").Hits);
        Assert.Equal("one\n", repo.Read("p/generated"));
        Assert.Contains(
            "edits that pando never recorded",
            repo.Write("p/generated", "by hand").Pando("why", "p:t").Out
        );
        Assert.Single(repo.Run("t").Misses);
    }

    [Fact]
    public void Outputs_that_are_right_are_left_alone_and_restored_ones_are_fresh_copies()
    {
        using var repo = new Repo(Samples.Single(Rich));
        repo.Run("t");
        var before = File.GetLastWriteTimeUtc(repo.PathOf("p/dist/run"));
        repo.Sh("rm p/dist/one").Run("t");
        Assert.Equal(before, File.GetLastWriteTimeUtc(repo.PathOf("p/dist/run")));
        Assert.True(File.GetLastWriteTimeUtc(repo.PathOf("p/dist/one")) > before);
        Assert.Single(repo.Sh("echo more >> p/dist/one").Run("t").Hits);
        Assert.Equal("one\n", repo.Read("p/dist/one"));
    }

    [Theory]
    [InlineData("pwd > dist/out", "miss")]
    [InlineData("ln -s $PWD/in dist/out", "miss")]
    [InlineData("cp in dist/out", "local")]
    public void After_a_move_no_output_points_at_the_old_checkout(string command, string expected)
    {
        using var repo = new Repo(Samples.Single($"command: mkdir -p dist; {command}; pwd\noutputs: [dist/**]"));
        repo.Run("t");
        repo.Sh("mv ../repo ../moved").Root = Path.Join(repo.Sandbox, "moved");
        var ran = repo.Run("t");
        Assert.Equal((expected, repo.PathOf("p") + "\n"), ((string)ran["p:t"]["cache"]!, ran.OutputOf("p:t")));
        Assert.DoesNotContain("/repo/", Tree(repo));
    }

    [Fact]
    public void Two_tasks_that_claim_one_output_never_overlap_nor_take_each_others_files()
    {
        const string Alone = "mkdir $SANDBOX/busy && sleep 0.2 && rmdir $SANDBOX/busy && mkdir -p dist";
        using var repo = new Repo(
            $$"""
            -- pando.yaml --
            projects: {p: p}
            tasks:
              js: {command: '{{Alone}} && cp js dist/js', inputs: [js], outputs: [dist/**]}
              css: {command: '{{Alone}} && cp css dist/css', inputs: [css], outputs: [dist/**]}
            -- p/js --
            -- p/css --
            """
        );
        Assert.Contains("p:css and p:js both claim", repo.Run("js", "css", "-j", "2", "--verbose").Outcome.Err);
        Assert.Single(repo.Write("p/css", "newer").Run("css").Misses);
        Assert.Single(repo.Run("js").Hits);
        Assert.Equal(("", "newer"), (repo.Read("p/dist/js"), repo.Read("p/dist/css")));
        Assert.Equal(2, repo.Sh("rm -r p/dist").Run("js", "css").Hits.Length);
        Assert.Equal(("", "newer"), (repo.Read("p/dist/js"), repo.Read("p/dist/css")));
    }

    [Fact]
    public void An_edit_to_a_file_among_the_outputs_is_never_overwritten_or_deleted()
    {
        using var repo = new Repo(
            Samples.Single("command: cp in gen/$(cat in)\noutputs: [gen/**]")
                + "-- p/gen/notes --\nold\n-- p/clean-tsbuildinfo.js --"
        );
        repo.Sh("git rm -q --cached p/clean-tsbuildinfo.js").Run("t");
        repo.Write("p/gen/notes", "edited").Write("p/gen/one", "edited");
        foreach (var input in new[] { "two", "three", "two" })
            repo.Write("p/in", input).Run("t");
        Assert.Equal("edited", repo.Read("p/gen/one"));
        repo.Write("p/in", "one\n").Run("t");
        Assert.Equal("edited", repo.Read("p/gen/notes"));
        Assert.True(repo.Has("p/clean-tsbuildinfo.js"));
    }

    [Theory]
    [InlineData("")]
    [InlineData(", outputs: [dist/**]")]
    public void A_task_may_read_and_rewrite_what_its_dependency_left_among_its_outputs(string keys)
    {
        using var repo = new Repo(
            Samples
                .Single(
                    "command: cat dist/settings >> dist/main\noutputs: [dist/**]\n"
                        + "inputs: [$default, dist/settings]\ndependsOn: [compile]"
                )
                .Replace(
                    "tasks:",
                    $"tasks:\n  compile: {{command: cp in dist/main, inputs: [in, dist/settings]{keys}}}"
                ) + "-- p/dist/settings --\nmine"
        );
        Assert.Equal("", repo.Run("t").Outcome.Err);
        Assert.Contains("p:t", repo.Run("t").Hits);
        Assert.Equal("one\nmine\n", repo.Read("p/dist/main"));
    }

    [Fact]
    public void Packages_and_links_that_a_task_makes_are_outputs_and_an_installed_link_is_left_alone()
    {
        using var repo = new Repo(
            Samples
                .Single(
                    "command: mkdir -p dist/v1/node_modules; cp in dist/v1/node_modules; "
                        + "ln -sfn v1 dist/latest\noutputs: [dist/v1/**, dist/latest]"
                )
                .Replace(
                    "tasks:",
                    "tasks:\n  client: {command: cp in node_modules/client/gen, outputs: [node_modules/client/gen]}"
                )
        );
        repo.Run("t");
        Assert.Single(repo.Run("t").Hits);
        Assert.Single(repo.Sh("rm -r p/dist").Run("t").Hits);
        Assert.Equal("one\n", repo.Read("p/dist/latest/node_modules/in"));
        repo.Sh(
                "mkdir -p node_modules/.pnpm/client p/node_modules; "
                    + "ln -s ../../node_modules/.pnpm/client p/node_modules/client"
            )
            .Run("client");
        Assert.True(repo.Has("node_modules/.pnpm/client/gen"));
    }

    [Fact]
    public void Outputs_may_lie_above_the_workspace()
    {
        using var repo = new Repo(
            Samples.Single("command: mkdir -p ../../out; cp in ../../out\noutputs: [../../out/**]")
        );
        repo.Run("t");
        Assert.Single(repo.Sh("rm -r ../out").Run("t").Hits);
        Assert.Equal("one\n", repo.Read("../out/in"));
    }

    [Fact]
    public void A_file_that_a_hit_restores_into_another_project_is_seen_there()
    {
        using var repo = new Repo(
            Samples
                .Single("command: cat made\ncache: true\ndependsOn: [make]")
                .Replace(
                    "tasks:",
                    "tasks:\n  make: {scope: workspace, command: echo made > p/made, inputs: [pando.yaml], "
                        + "outputs: [p/made]}"
                )
        );
        repo.Run("t");
        Assert.Equal(2, repo.Sh("rm p/made").Run("t").Hits.Length);
    }

    [Fact]
    public void A_compilers_notes_go_with_the_outputs_that_they_describe()
    {
        using var repo = new Repo(
            Samples.Single(
                "command: mkdir -p dist obj; [ -e obj/a.tsbuildinfo ] || "
                    + "touch dist/unchanged obj/a.tsbuildinfo; cp in dist\noutputs: [dist/**]"
            )
        );
        repo.Run("t");
        repo.Touch("p/in").Run("t");
        Assert.True(repo.Has("p/dist/unchanged"));
    }

    private static string Tree(Repo repo) =>
        repo.Exec("sh", "-c", "find p -printf '%p %y %m %l\n' | sort; find p -type f | sort | xargs cat").Exits(0).Out;
}
