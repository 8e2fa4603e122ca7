namespace Pando.EndToEnd.Changes;

/// <summary>Changes are found despite files that git overlooks, submodules, worktrees and ambiguous refs.</summary>
public class GitEdgeCaseTests
{
    [Theory]
    [InlineData("--assume-unchanged")]
    [InlineData("--skip-worktree")]
    public void An_edit_that_git_overlooks_still_counts(string mark)
    {
        using var repo = new Repo(Samples.Chain);
        Assert.Empty(repo.Sh($"git update-index {mark} libs/core/src/a").Affected());
        Assert.Equal(["app", "core", "lib"], repo.Touch("libs/core/src/a").Affected());
    }

    [Fact]
    public void A_tag_does_not_stand_in_for_the_main_branch_and_no_main_branch_is_remarked_on()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Sh("git checkout -qb work").Touch("libs/core/src/a").Commit().Sh("git tag main");
        Assert.Equal(["app", "core", "lib"], repo.Affected());
        Assert.Contains("no commit counts", repo.Sh("git branch -qD main").Pando("status").Exits(0).Err);
        repo.Pando("status", "--base", "HEAD~1..HEAD").IsRefused("is a range");
        repo.Pando("status", "--base", new('0', 40)).IsRefused("first push");
    }

    [Fact]
    public void A_file_that_went_from_a_submodule_affects_its_reader()
    {
        using var repo = new Repo(
            "-- pando.yaml --\nprojects: {a: {path: a, inputs: [//vendor/gone]}, b: b}\n-- a/in --\n-- b/in --\n-- ../vendor/gone --\n-- ../vendor/kept --\n"
        );
        repo.Sh(
                "(cd ../vendor && git init -q && git add -A && git commit -qm start) && "
                    + "git -c protocol.file.allow=always submodule add -q ../vendor vendor"
            )
            .Commit();
        Assert.Equal(
            ["a"],
            repo.Sh("git checkout -qb work && git -C vendor rm -q gone && git -C vendor commit -qm less")
                .Commit()
                .Affected()
        );
    }

    [Fact]
    public void A_worktree_inside_is_not_searched_and_a_hook_in_it_misleads_no_task()
    {
        using var repo = new Repo(Samples.Single("command: git diff --quiet -- ."));
        repo.Write("p/package.json", "{}").Commit().Sh("git worktree add -q inside/other");
        Assert.Equal(["p"], repo.List());
        Assert.Empty(repo.Affected());
        repo.Write(".git/hooks/pre-commit", "#!/bin/sh\n$PANDO run t && touch $SANDBOX/passed\n")
            .Sh("chmod +x .git/hooks/pre-commit && git -C inside/other commit -q --allow-empty -m change");
        Assert.True(repo.Has("../passed"));
    }

    [Fact]
    public void A_worktree_of_another_repository_is_a_source()
    {
        using var repo = new Repo(Samples.Single("command: cat vendor/a\ncache: true") + "-- ../other/a --\none\n");
        repo.Sh(
                "cd ../other && git init -q && git add -A && git commit -qm start && "
                    + "git worktree add -q ../repo/p/vendor"
            )
            .Run("t");
        Assert.Equal(["p:t"], repo.Run("t").Hits);
        Assert.Equal(["p:t"], repo.Touch("p/vendor/a").Run("t").Misses);
    }

    [Fact]
    public void An_overlooked_file_that_was_committed_with_CRLF_is_no_edit()
    {
        using var repo = new Repo(Samples.Chain).Write("libs/core/src/a", "one\r\n").Commit();
        Assert.Empty(
            repo.Sh("git config core.autocrlf input && git update-index --assume-unchanged libs/core/src/a").Affected()
        );
    }
}
