namespace Pando.EndToEnd.Running;

/// <summary>The order, failures, arguments and export of <c>pando run</c>.</summary>
public class RunTests
{
    private static readonly string Failing =
        Samples.Chain.Replace("command: mkdir", "command: test ! -e fail && mkdir") + "-- libs/lib/fail --";

    [Fact]
    public void Dependencies_run_first_and_the_export_has_every_field()
    {
        using var repo = new Repo(Samples.Chain);
        var ran = repo.Run("build", "-p", "app");
        Assert.Equal(["core:build", "lib:build", "app:build"], ran.Ids);
        Assert.Equal(
            [
                "id",
                "project",
                "task",
                "argv",
                "dependencies",
                "status",
                "cache",
                "observed",
                "exitCode",
                "startedAt",
                "durationMs",
                "savedMs",
                "output",
                "reason",
            ],
            ran["app:build"].AsObject().Select(field => field.Key)
        );
        Assert.Matches(@"^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z$", (string)ran["app:build"]["startedAt"]!);
        Assert.StartsWith("3 tasks: 3 passed, 0 cached, 0 failed, 0 skipped in ", ran.Outcome.Lines[^1]);
        Assert.Contains("1 passed, 3 cached", repo.Run("-t", "build").Outcome.Lines[^1]);
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Fact]
    public void A_failure_skips_only_its_dependents_and_is_repeated_above_the_summary()
    {
        using var repo = new Repo(
            Failing.Replace("test ! -e fail", "echo trying $PANDO_PROJECT_NAME && test ! -e fail")
        );
        var ran = repo.Run(1, "build", "-j", "1");
        Assert.Equal(
            ["core:build ok", "lib:build error", "tool:build ok", "app:build skip"],
            ran.Tasks.Select(task => $"{task["id"]} {task["status"]}")
        );
        Assert.Equal("lib:build failed", (string)ran["app:build"]["reason"]!);
        Assert.All(["exitCode", "startedAt", "durationMs"], field => Assert.Null(ran["app:build"][field]));
        Assert.Equal(2, ran.Outcome.Lines.Count(line => line == "trying lib"));
        Assert.Equal("trying lib", ran.Outcome.Lines[^3]);
        Assert.Equal(
            ["trying lib"],
            repo.Run(1, "build", "--output", "errors")
                .Outcome.Lines.Where(line => line.StartsWith("trying", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void An_allowed_failure_lets_dependents_run_but_nothing_built_on_it_is_cached()
    {
        using var repo = new Repo(Failing);
        repo.Run("build", "--allow-failure", "lib");
        var again = repo.Run("build", "--allow-failure", "lib");
        Assert.Equal(["lib:build"], again.IdsWhere("status", "warn"));
        Assert.Equal("ok", (string)again["app:build"]["status"]!);
        Assert.Equal(["core:build", "tool:build"], again.Hits);
    }

    [Fact]
    public void Early_stop_cancels_what_runs_and_starts_no_more()
    {
        using var repo = new Repo(Samples.Chain);
        var outcome = repo.Pando(
                "exec",
                "-j",
                "2",
                "--order",
                "alphabetical",
                "--early-stop",
                "--json",
                "--",
                "[ $PANDO_PROJECT_NAME = app ] && sleep 600; exit 3"
            )
            .Exits(1);
        Assert.Equal(
            ["app cancelled", "core error", "lib skip", "tool skip"],
            outcome.Json["tasks"]!.AsArray().Select(task => $"{task!["project"]} {task["status"]}")
        );
    }

    [Theory]
    [InlineData("-j none", "app core lib tool")]
    [InlineData("-j 1 --order postorder", "core lib app tool")]
    [InlineData("-j infinite --order postorder -p app,core", "core app")]
    public void Order_decides_among_ready_tasks(string flags, string expected)
    {
        using var repo = new Repo(Samples.Chain);
        repo.Pando([
                "exec",
                .. flags.Split(' '),
                "--",
                "[ $PANDO_PROJECT_NAME = core ] && sleep 0.2; echo $PANDO_PROJECT_NAME >> $SANDBOX/order",
            ])
            .Exits(0);
        Assert.Equal(expected, repo.Read("../order").Trim().Replace('\n', ' '));
    }

    [Fact]
    public void In_parallel_the_longest_path_starts_first_and_tasks_do_overlap()
    {
        using var repo = new Repo(Samples.Chain.Replace("tool: ", "a-tool: "));
        Assert.Equal("core:build", repo.Run("build", "-j", "2").Ids[0]);
        repo.Pando(
                "exec",
                "-j",
                "4",
                "--",
                "touch $SANDBOX/$PANDO_PROJECT_NAME.here; until [ $(ls $SANDBOX/*.here | wc -l) = 4 ]; "
                    + "do sleep 0.01; done"
            )
            .Exits(0);
    }

    [Fact]
    public void Arguments_go_to_the_named_tasks_only()
    {
        using var repo = new Repo(Samples.Chain);
        var ran = repo.Run("lib:build", "--", "--force", "x");
        Assert.Equal(
            ("built lib --force x\n", "built core\n"),
            (ran.OutputOf("lib:build"), ran.OutputOf("core:build"))
        );
        Assert.Equal(["lib:build"], repo.Run("lib:build", "--", "y").Misses);
    }

    [Fact]
    public void A_dry_run_predicts_hits_and_changes_nothing()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Run("build");
        repo.Touch("libs/lib/src/a").Sh("rm -r libs/core/dist");
        var tasks = repo.Pando("run", "build", "--dry-run", "--json", "-j", "1").Exits(0).Json["tasks"]!.AsArray();
        Assert.Equal(
            ["core:build local", "lib:build miss", "app:build miss", "tool:build local"],
            tasks.Select(task => $"{task!["id"]} {task["cache"]}")
        );
        Assert.All(tasks, task => Assert.Equal("planned", (string)task!["status"]!));
        Assert.Contains("4 tasks, 2 from the cache", repo.Pando("run", "build", "--dry-run").Out);
        Assert.False(repo.Has("libs/core/dist"));
    }

    [Fact]
    public void No_deps_force_and_no_cache_each_leave_the_cache_as_they_say()
    {
        using var repo = new Repo(Samples.Chain);
        Assert.Equal(["lib:build"], repo.Run("lib:build", "--no-deps").Ids);
        Assert.Equal(["core:build", "lib:build"], repo.Run("lib:build", "--no-cache").IdsWhere("cache", "off"));
        Assert.False(Directory.Exists(repo.Cache));
        repo.Run("lib:build");
        Assert.Equal(2, repo.Run("lib:build", "--force").Misses.Length);
        Assert.Equal(2, repo.Run("lib:build").Hits.Length);
    }

    [Fact]
    public void A_whole_task_name_wins_over_project_colon_task()
    {
        using var repo = new Repo(
            """
            -- test/package.json --
            {"scripts": {"unit": "true"}}
            -- b/package.json --
            {"scripts": {"test:unit": "true", "build:prod": "true"}}
            """
        );
        Assert.Equal(["b:test:unit"], repo.Run("test:unit").Ids);
        Assert.Equal(["b:build:prod"], repo.Run("b:build:prod").Ids);
    }

    [Fact]
    public void Tasks_get_their_variables()
    {
        using var repo = new Repo(
            Samples.Single(
                "command: echo $PANDO_WORKSPACE_ROOT $PANDO_PROJECT_NAME $PANDO_PROJECT_ROOT $PANDO_TASK $PWD"
            )
        );
        Assert.Equal($"{repo.Root} p {repo.Root}/p t {repo.Root}/p\n", repo.Run("t").OutputOf("p:t"));
    }

    [Fact]
    public void A_trace_shows_the_phases_and_each_task()
    {
        using var repo = new Repo(Samples.Chain);
        repo.Run("build", "--trace", "../trace.json");
        var events = System.Text.Json.Nodes.JsonNode.Parse(repo.Read("../trace.json"))!["traceEvents"]!.AsArray();
        Assert.Superset(
            new HashSet<string> { "list files", "find projects", "plan tasks", "core:build", "app:build" },
            events.Select(slice => (string)slice!["name"]!).ToHashSet()
        );
        Assert.All(events, slice => Assert.True((string)slice!["ph"]! == "X" && (long)slice["dur"]! >= 0));
    }
}
