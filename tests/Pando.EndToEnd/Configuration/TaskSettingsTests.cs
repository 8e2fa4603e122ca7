namespace Pando.EndToEnd.Configuration;

/// <summary>What each setting of a task does in a run, such as its commands, conditions, locks and timeout.</summary>
public class TaskSettingsTests
{
    private const string Selectors = """
        settings:
          defaultSelector: libs
          selectors:
            libs: {tags: [shared]}
            short: {include: ["...", "co"], exclude: [lib]}
            listed: [tool, "c*"]
            every: All
        tasks:
        """;

    [Theory]
    [InlineData("", "core lib")]
    public void The_default_selector_applies_until_a_flag_says_where_to_start(string flags, string expected)
    {
        using var repo = new Repo(Samples.Chain.Replace("tasks:", Selectors));
        Assert.Equal(
            expected.Split(' ').Select(name => $"{name}:build"),
            repo.Run(["build", "--no-deps", .. flags.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Ids.Order()
        );
        Assert.Equal(["tool:build"], repo.Run("tool:build").Ids);
        Assert.Equal(4, repo.List().Length);
    }

    [Fact]
    public void The_last_definition_that_selects_a_project_wins_and_the_others_keep_what_they_had()
    {
        using var repo = new Repo(
            Samples.Chain
                + """
                -- extra.yaml --
                tasks:
                  build:
                    - {select: {tags: [shared]}, command: echo shared, cache: false}
                    - {select: [lib], commands: [echo one, {program: echo, arguments: [two]}], cache: false}
                """
        );
        var ran = repo.Run("app:build", "--config", "extra.yaml");
        Assert.Equal(["shared\n", "one\ntwo\n", "built app\n"], ran.Ids.Select(ran.OutputOf));
    }

    [Theory]
    [InlineData("[echo a, exit 3, echo b]", 3, "a\n")]
    [InlineData(
        "[{program: 'false', onFailure: Ignore}, {program: echo, arguments: [hush], quiet: true}, echo b]",
        0,
        "b\n"
    )]
    [InlineData(
        "[{program: sh, arguments: [-c, 'echo $A; ls'], environment: {A: a}, cwd: ..}]",
        0,
        "a\np\npando.yaml\n"
    )]
    [InlineData(
        "[{program: sh, arguments: [-c, 'echo a; mkdir $SANDBOX/1 2>&- && exit 1; true'], onFailure: restart}]",
        0,
        "a\na\n"
    )]
    [InlineData(
        "[{program: sh, arguments: [-c, 'until [ -e $SANDBOX/go ]; do sleep 0.01; done; sleep 0.1; "
            + "echo late'], detach: true}, 'touch $SANDBOX/go; exit 2']",
        2,
        "late\n"
    )]
    [InlineData("[{program: sleep, arguments: [600], detach: true}, {program: 'false', onFailure: ForceExit}]", 1, "")]
    public void Commands_run_in_turn(string commands, int exitCode, string output)
    {
        using var repo = new Repo(Samples.Single($"commands: {commands}"));
        var ran = repo.Run(Math.Min(exitCode, 1), "t");
        Assert.Equal((exitCode, output), ((int)ran["p:t"]["exitCode"]!, ran.OutputOf("p:t")));
    }

    [Theory]
    [InlineData(0, "status: error", "skip")]
    [InlineData(0, "status: error, else: disable", null)]
    [InlineData(3, "status: error", "ok")]
    [InlineData(3, "status: Any", "ok")]
    [InlineData(3, "status: [ok, 3]", "ok")]
    [InlineData(3, "status: 4", "skip")]
    [InlineData(3, "else: disable", null)]
    public void A_dependency_may_be_waited_for_in_any_status(int exitCode, string keys, string? expected)
    {
        using var repo = new Repo(
            Samples
                .Single($"command: 'true'\ndependsOn: [{{task: first, {keys}}}]")
                .Replace("tasks:", $"tasks:\n  first: exit {exitCode}")
        );
        Assert.Equal(
            expected,
            (string?)
                repo.Run(Math.Min(exitCode, 1), "t")
                    .Tasks.SingleOrDefault(task => (string)task["id"]! == "p:t")
                    ?["status"]
        );
    }

    [Fact]
    public void A_dependency_may_come_from_chosen_projects_and_stay_out_of_the_key()
    {
        using var repo = new Repo(
            Samples.Chain.Replace(
                "tool: tools/tool",
                """
                tool: {path: tools/tool, tasks: {t: {command: 'true', cache: true, dependsOn: [{task: build, projects: {tags: [shared]}, cachePropagation: Never}]}}}
                """
            )
        );
        Assert.Equal(["core:build", "lib:build", "tool:t"], repo.Run("t").Ids);
        Assert.Equal(["tool:t"], repo.Touch("libs/core/src/a").Run("t", "--affected").Hits);
    }

    [Fact]
    public void When_skips_with_the_reason_and_dependents_still_run()
    {
        using var repo = new Repo(
            """
            -- package.json --
            {"name": "p", "devDependencies": {"eslint": "9"}}
            -- pando.yaml --
            tasks:
              lint: {command: 'true', when: {package: eslint}}
              style: {command: 'true', when: {package: prettier}}
              docs: {command: 'true', when: {file: "docs/*.md"}}
              all: {dependsOn: [lint, style, docs]}
            """
        );
        var ran = repo.Run("all");
        Assert.Equal(["p:all", "p:lint"], ran.IdsWhere("status", "ok"));
        Assert.Contains("skipped: no file matches docs/*.md", ran.Outcome.Out);
        Assert.Equal(["p:style"], repo.Touch("docs/a.md").Run("all", "--dry-run").IdsWhere("status", "skip"));
        Assert.DoesNotContain(
            "p:style",
            repo.Replace("pando.yaml", "tasks:", "settings: {skipped: false}\ntasks:").Run("all").Outcome.Out
        );
    }

    [Fact]
    public void What_comes_before_a_skipped_task_still_enters_the_keys_after_it()
    {
        using var repo = new Repo(
            Samples
                .Single("command: cat ../dist\ncache: true\ndependsOn: [mid]")
                .Replace(
                    "tasks:",
                    """
                    tasks:
                      gen: {command: cp ../v ../dist, inputs: [//v], outputs: [//dist]}
                      mid: {command: 'true', when: {file: absent}, dependsOn: [gen]}
                    """
                )
        );
        repo.Write("v", "1").Run("t");
        Assert.Equal("2", repo.Write("v", "2").Run("t").OutputOf("p:t"));
    }

    [Theory]
    [InlineData("{scope: workspace, command: echo a}", "echo b", "//:t")]
    [InlineData("{scope: workspace, command: echo b}", "{scope: project}", "p:t")]
    [InlineData("false", "echo b", "p:t")]
    public void A_later_layer_keeps_or_changes_a_tasks_scope(string first, string later, string id)
    {
        using var repo = new Repo(Samples.Single(first) + $"-- extra.yaml --\ntasks: {{t: {later}}}");
        var ran = repo.Run("t", "--config", "extra.yaml");
        Assert.Equal((id, "b\n"), (ran.Ids.Single(), ran.OutputOf(id)));
    }

    [Fact]
    public void Tasks_that_share_a_lock_never_overlap_even_across_processes()
    {
        using var repo = new Repo(
            Samples.Chain.Replace(
                "tasks:",
                "tasks:\n  t: {command: mkdir $SANDBOX/busy && sleep 0.05 && rmdir $SANDBOX/busy, lock: db}"
            )
        );
        foreach (
            var pando in Enumerable
                .Range(0, 3)
                .Select(_ => repo.Start(Artifacts.Binary, "run", "t", "-j", "4"))
                .ToList()
        )
        {
            pando.WaitForOutcome().Exits(0);
        }
    }

    [Fact]
    public void A_timeout_ends_the_whole_tree_and_fails_the_task()
    {
        using var repo = new Repo(
            Samples.Single(
                "command: trap 'exit 0' TERM; sleep 600 & echo $! > $SANDBOX/pid; wait\ntimeout: 1s\ncache: true"
            )
        );
        Assert.Contains("✗ p:t  timed out after 1s", repo.Run(1, "t").Outcome.Out);
        repo.Sh("! grep -qs '^State:.[^Z]' /proc/$(cat ../pid)/status");
    }

    [Fact]
    public void Persistent_tasks_take_no_slot_and_cannot_be_waited_for()
    {
        using var repo = new Repo(
            Samples.Chain.Replace(
                "tasks:",
                """
                tasks:
                  dev: {command: 'echo up; touch $SANDBOX/$PANDO_PROJECT_NAME.up; sleep 600', persistent: true, dependsOn: [build]}
                  e2e: {command: 'true', dependsOn: [dev]}
                """
            )
        );
        var pando = repo.Start(Artifacts.Binary, "run", "dev", "-j", "1");
        Waiting.Until(() => Directory.GetFiles(repo.Sandbox, "*.up").Length == 4);
        Assert.Equal(4, repo.Run("build").Hits.Length);
        repo.Sh($"kill {pando.Id}");
        Assert.Contains("app:dev | up", pando.WaitForOutcome().Exits(130).Lines);
        repo.Pando("run", "app:e2e").IsRefused("app:dev, which is persistent");
        repo.Replace("pando.yaml", "persistent: true", "persistent: true, lock: port")
            .Pando("run", "dev")
            .IsRefused("shares a lock");
    }

    [Fact]
    public void An_interactive_task_gets_the_input_and_the_terminal_and_is_never_cached()
    {
        using var repo = new Repo(
            Samples.Single(
                "command: 'read name; [ -t 1 ] && where=terminal || where=pipe; "
                    + "echo $name in a $where | tee $SANDBOX/said'\ninteractive: true\ncache: true"
            )
        );
        Assert.Contains("Ada in a pipe", repo.Exec("sh", "-c", "echo Ada | $PANDO run t").Exits(0).Lines);
        repo.Env["TERM"] = "xterm";
        repo.Sh("echo Grace | script -qec '$PANDO run t' /dev/null");
        Assert.Equal("Grace in a terminal\n", repo.Read("../said"));
    }

    [Fact]
    public void A_cache_may_expire_follow_a_probe_or_be_portable()
    {
        using var repo = new Repo(
            Samples.Single(
                "command: mkdir -p dist; pwd > dist/out\noutputs: [dist/**]\n"
                    + "cache: {probe: cat $SANDBOX/version, portable: true, expires: 1d}"
            )
        );
        repo.Write("../version", "1").Run("t");
        repo.Sh("mv ../repo ../moved").Root = Path.Join(repo.Sandbox, "moved");
        Assert.Single(repo.Run("t").Hits);
        Assert.Contains("the task's probe's output changed", repo.Write("../version", "2").Pando("why", "p:t").Out);
        Assert.Single(repo.Run("t").Misses);
        Assert.Contains("its entry has expired", repo.Replace("pando.yaml", "1d", "1ms").Pando("why", "p:t").Out);
        Assert.Contains("its probe failed", repo.Sh("rm ../version").Run("t").Outcome.Err);
    }

    [Fact]
    public void Color_false_stops_pando_from_asking()
    {
        using var repo = new Repo(Samples.Single("command: echo [$FORCE_COLOR]\ncolor: false"));
        Assert.Equal("[]\n", repo.Run("t", "--color", "always").OutputOf("p:t"));
    }
}
