namespace Pando.EndToEnd.Caching;

/// <summary>Which changes make a cache miss, which do not, and what <c>pando why</c> says of them.</summary>
public class KeyTests
{
    private const string Copy =
        "command: mkdir -p dist && cat in* > dist/out && mytool\noutputs: [dist/**]\nenvInputs: [MODE, VITE_*]\n";

    [Theory]
    [InlineData("echo two > p/in", "file p/in changed")]
    [InlineData("echo two > p/other; touch -d 2001-01-01 p/other; mv p/other p/in", "file p/in changed")]
    [InlineData("touch -r p/in ../date; echo two > p/in; touch -r ../date p/in", "file p/in changed")]
    [InlineData("git update-index --assume-unchanged p/in; echo two > p/in", "file p/in changed")]
    [InlineData("touch p/in2", "file p/in2 was added")]
    [InlineData("mv p/in p/in2", "file p/in was removed")]
    [InlineData("rm p/unread", "file p/unread was removed")]
    [InlineData("chmod +x p/in", "file p/in changed from plain to executable")]
    [InlineData("echo two > elsewhere/target", "file p/link changed")]
    [InlineData("sed -i 's/cat in/cat  in/' pando.yaml", "the task's command changed")]
    [InlineData("echo '    env: {A: b}' >> pando.yaml", "variable A is now set")]
    [InlineData("echo '# newer' >> ../bin/mytool", "tool mytool changed")]
    public void A_change_misses_and_why_names_it(string change, string expected)
    {
        using var repo = new Repo(Samples.Single(Copy.TrimEnd()) + "-- p/unread --\n-- elsewhere/target --");
        repo.Install("mytool", "true").Sh("ln -s ../elsewhere/target p/link").Commit();
        Assert.Contains("no run of it is stored", repo.Pando("why", "p:t").Out);
        repo.Run("t");
        Assert.Contains("would be a hit", repo.Pando("why", "p:t").Out);
        Assert.Contains("  " + expected, repo.Sh(change).Pando("why", "p:t").Exits(0).Lines);
        Assert.Equal(["p:t"], repo.Run("t").Misses);
    }

    [Theory]
    [InlineData("touch p/in")]
    [InlineData("git commit -q --allow-empty -m more")]
    [InlineData("echo '# a note' >> pando.yaml")]
    [InlineData("rm -r .pando")]
    [InlineData("for file in .pando/*; do echo damaged > $file; done")]
    public void What_is_no_input_does_not_miss(string change)
    {
        using var repo = new Repo(Samples.Single(Copy));
        repo.Install("mytool", "chmod 644 in").Run("t");
        Assert.Equal(["p:t"], repo.Sh(change).Run("t").Hits);
    }

    /// <summary>
    /// The command's glob lists the project's folder, so a new name there matters once that is observed.
    /// </summary>
    [Theory]
    [InlineData("mkdir p/obj; touch p/obj/ignored README.md")]
    [InlineData("mkfifo p/pipe")]
    public void What_is_no_declared_input_does_not_miss(string change)
    {
        using var repo = new Repo(Samples.Single(Copy));
        repo.Env["PANDO_OBSERVE"] = "off";
        repo.Install("mytool", "chmod 644 in").Run("t");
        Assert.Equal(["p:t"], repo.Sh(change).Run("t").Hits);
    }

    [Fact]
    public void Edits_of_one_size_within_one_second_each_miss_and_a_revert_hits()
    {
        using var repo = new Repo(Samples.Single(Copy));
        repo.Install("mytool", "true")
            .Sh(
                "for i in 1 2 3 4 5 6 7 8 9 1 2 3; do echo $i > p/in; "
                    + "$PANDO run t --json | grep '\"cache\"' >> ../cache-use; cat p/dist/out >> ../seen; done"
            );
        Assert.Equal("123456789123", repo.Read("../seen").Replace("\n", ""));
        Assert.Equal(3, repo.Read("../cache-use").Split("local").Length - 1);
    }

    [Fact]
    public void A_declared_variable_enters_the_key_but_its_value_is_never_shown_or_stored()
    {
        using var repo = new Repo(Samples.Single(Copy));
        repo.Install("mytool", "true").Run("t");
        repo.Env["UNDECLARED"] = "x";
        Assert.Single(repo.Run("t").Hits);
        foreach (
            var (name, value, expected) in new[]
            {
                ("MODE", "", "MODE is now set"),
                ("MODE", "hunter2", "MODE changed"),
                ("VITE_KEY", "hunter3", "VITE_KEY is now set"),
            }
        )
        {
            repo.Env[name] = value;
            Assert.Equal($"  variable {expected}", repo.Pando("why", "p:t").Lines[^1]);
            Assert.Single(repo.Run("t").Misses);
        }

        Assert.Single(repo.Run("t", "--env-var", "ANY=hunter4").Misses);
        repo.Exec("grep", "-r", "hunter", repo.Cache, ".pando").Exits(1);
    }

    [Fact]
    public void Inputs_narrow_and_widen_what_counts()
    {
        using var repo = new Repo(
            Samples.Single("command: 'true'\ncache: true\ninputs: [$default, '!**/*.md', obj/settings, //shared/*.txt]")
        );
        repo.Run("t");
        Assert.Single(repo.Touch("p/docs/a.md").Touch("shared/a.other").Run("t").Hits);
        Assert.Single(repo.Touch("p/obj/settings").Run("t").Misses);
        Assert.Single(repo.Touch("shared/a.txt").Run("t").Misses);
    }

    [Fact]
    public void A_dependency_with_no_such_task_still_counts()
    {
        using var repo = new Repo(
            Samples.Chain.Replace("dependsOn: [core],", "dependsOn: [core], tasks: {build: false},")
        );
        Assert.Equal(["core:build", "app:build"], repo.Run("app:build").Ids);
        Assert.Equal(["app:build"], repo.Touch("libs/lib/src/a").Run("app:build").Misses);
        repo.Touch("libs/core/src/a");
        Assert.Equal(
            [
                "app:build would run. Since its last stored run:",
                "  dependency core:build changed",
                "  dependency lib changed",
                "core:build would run. Since its last stored run:",
                "  file libs/core/src/a changed",
            ],
            repo.Pando("why", "app:build").Lines
        );
    }

    [Theory]
    [InlineData("obj/generated", "")]
    [InlineData("obj/generated", ", outputs: [obj/**], cache: false")]
    [InlineData("not-ignored", "")]
    public void A_file_that_an_earlier_task_generates_is_in_the_later_key(string file, string keys)
    {
        using var repo = new Repo(
            Samples
                .Single($"command: mkdir -p dist && cp {file} dist/out\noutputs: [dist/**]\ndependsOn: [generate]")
                .Replace(
                    "tasks:",
                    $"tasks:\n  generate: {{command: 'mkdir -p obj; cmp -s $SANDBOX/source {file} || "
                        + $"cp $SANDBOX/source {file}'{keys}}}"
                )
        );
        foreach (
            var (source, expected) in new[]
            {
                ("a", "miss"),
                ("a", "local"),
                ("b", "miss"),
                ("b", "local"),
                ("a", "local"),
            }
        )
        {
            Assert.Equal(expected, (string)repo.Write("../source", source).Run("t")["p:t"]["cache"]!);
            Assert.Equal(source, repo.Read("p/dist/out"));
        }
    }

    [Theory]
    [InlineData("echo two > in")]
    [InlineData("echo two > in; cat in > dist/out; echo one > in")]
    [InlineData("touch added")]
    [InlineData("echo two > ../q/in")]
    [InlineData("touch ../q/added")]
    [InlineData("exit 1", 1)]
    public void Nothing_is_stored_if_the_task_fails_or_an_input_changes_while_it_runs(string meanwhile, int code = 0)
    {
        using var repo = new Repo(
            Samples
                .Single("command: mkdir -p dist; cat in > dist/out; . $SANDBOX/meanwhile\noutputs: [dist/**]")
                .Replace("{p: p}", "{q: q, p: {path: p, dependsOn: [q]}}") + "-- q/in --"
        );

        // A file that an observed task adds to its own project is one of its outputs.
        if (meanwhile == "touch added")
            repo.Env["PANDO_OBSERVE"] = "off";

        var first = repo.Write("../meanwhile", meanwhile).Pando("run", "p:t").Exits(code);
        Assert.Equal(code == 0, first.Err.Contains("changed while it ran"));
        Assert.Equal(["p:t"], repo.Reset().Write("../meanwhile", "").Run("p:t").Misses);
    }

    [Theory]
    [InlineData("../tools/run.sh", "tools/run.sh")]
    [InlineData("sh $PANDO_WORKSPACE_ROOT/tools/run.sh > ../ignored.log", "tools/run.sh")]
    [InlineData("installed", "package-lock.json")]
    public void What_a_command_names_outside_its_project_is_an_input(string command, string file)
    {
        using var repo = new Repo(
            Samples.Single($"command: {command}\ncache: true")
                + "-- tools/run.sh --\n#!/bin/sh\n-- node_modules/.bin/installed --\n#!/bin/sh\n-- package-lock.json --\n{}"
        );
        repo.Sh("chmod +x tools/* node_modules/.bin/*").Commit().Run("t");
        Assert.Single(repo.Run("t").Hits);
        Assert.Equal(["p:t"], repo.Touch(file).Run("t", "--affected").Misses);
    }

    [Fact]
    public void A_build_with_narrow_inputs_does_not_speak_for_its_whole_project()
    {
        using var repo = new Repo(
            Samples
                .Chain.Replace("outputs:", "inputs: [src]\n    outputs:")
                .Replace("tasks:", "tasks:\n  test: {command: 'true', cache: true, dependsOn: [build]}")
        );
        repo.Run("app:test");
        Assert.Equal(["app:test"], repo.Touch("libs/core/data").Run("app:test").Misses);
    }

    [Fact]
    public void A_dependency_that_a_task_rewrites_is_read_again()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            projects:
              lib: {path: lib, tasks: {fetch: {command: cp $SANDBOX/remote data, inputs: [url]}}}
              app:
                path: app
                dependsOn: [lib]
                tasks: {lint: {command: 'true', cache: true}, test: {command: 'true', cache: true, dependsOn: ["lib:fetch"]}}
            -- lib/data --
            -- app/file --
            -- ../remote --
            """
        );
        repo.Run("test");
        Assert.Contains("app:test", repo.Write("../remote", "new").Run("lint", "test", "-j", "1").Misses);
    }

    [Fact]
    public void A_forced_run_that_fails_withdraws_the_stored_pass()
    {
        using var repo = new Repo(Samples.Single("command: test ! -e $SANDBOX/broken\ncache: true"));
        repo.Run("t");
        repo.Write("../broken", "").Run(1, "t", "--force");
        Assert.Single(repo.Run(1, "t").Misses);
    }

    [Fact]
    public void A_cache_inside_the_checkout_ignores_itself()
    {
        using var repo = new Repo(Samples.Single("command: 'true'\ncache: true"));
        repo.Env["PANDO_CACHE_DIR"] = "p/cache";
        repo.Run("t");
        Assert.Single(repo.Run("t").Hits);
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void A_cancelled_task_stores_nothing_even_if_it_exits_with_0()
    {
        using var repo = new Repo(
            Samples.Single(
                "command: trap 'exit 0' TERM; [ -e $SANDBOX/once ] || { touch $SANDBOX/once; kill $PPID; "
                    + "sleep 600 & wait; }\ncache: true"
            )
        );
        repo.Run(130, "t");
        Assert.Single(repo.Run("t").Misses);
    }

    [Fact]
    public void A_script_that_a_step_names_from_the_workspace_is_an_input()
    {
        using var repo = new Repo(
            Samples.Single("commands: [{program: sh, arguments: [make.sh], cwd: //tools}]\ncache: true")
                + "-- tools/make.sh --\necho one"
        );
        repo.Run("t");
        Assert.Equal("two\n", repo.Write("tools/make.sh", "echo two").Run("t").OutputOf("p:t"));
    }

    [Fact]
    public void A_lockfile_that_a_task_rewrites_counts_for_the_tasks_after_it()
    {
        static string Lockfile(string version) =>
            """
                {"lockfileVersion": 3, "packages": {"": {}, "p": {}, "node_modules/x": {"version": "VERSION"}}}
                """.Replace("VERSION", version);
        using var repo = new Repo(
            """
            -- pando.yaml --
            tasks: {before: {cache: true}, update: {dependsOn: [before]}, after: {cache: true, dependsOn: [update]}}
            -- package.json --
            {"workspaces": ["p"]}
            -- p/package.json --
            {"dependencies": {"x": "*"}, "scripts": {"before": "true", "update": "update", "after": "true"}}
            """
        );
        repo.Write("package-lock.json", Lockfile("1.0.0")).Commit();
        repo.Install("update", "cmp -s ../../next ../package-lock.json || cp ../../next ../package-lock.json");
        repo.Write("../next", Lockfile("1.0.0")).Run("after");

        Assert.Equal(["p:after", "p:before"], repo.Run("after").Hits.Order());
        Assert.Equal(["p:before"], repo.Write("../next", Lockfile("2.0.0")).Run("after").Hits);
    }
}
