namespace Pando.EndToEnd.Checks;

/// <summary>How <c>pando check</c> orders, reports, reruns and fixes its checks.</summary>
public class CheckFlowTests
{
    /// <summary>Fails in each project that has a file of the check's name, and notes that it ran.</summary>
    private const string Probe =
        "'echo $PANDO_PROJECT_NAME:$PANDO_TASK >> $SANDBOX/ran; echo from $PANDO_TASK; ! test -e $PANDO_TASK'";

    private static Repo With(string checks, string more = "") =>
        new(
            $"-- pando.yaml --\nprojects: {{a: a, b: {{path: b, dependsOn: [a]}}}}\n{more}\nchecks:\n  rules: false\n  {checks.Replace("PROBE", Probe).ReplaceLineEndings("\n  ")}\n-- a/in --\n-- b/in --"
        );

    private static string[] Ran(Repo repo)
    {
        var lines = repo.Has("../ran") ? File.ReadAllLines(repo.PathOf("../ran")) : [];
        File.Delete(repo.PathOf("../ran"));
        return [.. lines.Order(StringComparer.Ordinal)];
    }

    [Fact]
    public void All_failures_come_at_once_and_each_is_repeated_above_the_summary()
    {
        using var repo = With("one: PROBE\ntwo: PROBE\nwide: {command: PROBE, scope: workspace}")
            .Write("a/one", "")
            .Write("b/two", "");
        var run = repo.Check(1, "--manifest", "../out/manifest").Outcome;
        Assert.Equal("PASS wide\nFAIL a:one\nPASS a:two\nPASS b:one\nFAIL b:two\n", repo.Read("../out/manifest"));
        Assert.Equal((3, 3), (run.Count("from one\n"), run.Count("from two\n")));
        Assert.Matches(
            @"✓ wide +// +\d+ ms\n✗ one +a +failed with exit code 1 after \d+ ms\n"
                + @"✗ two +b .*\n\n5 checks: 3 passed, 0 cached, 2 failed",
            run.Out
        );
        Assert.Equal(["a:one"], repo.Check(0, "-p", "a", "--allow-failure", "a").IdsWhere("status", "warn"));
        Assert.Equal(["a:one"], repo.Manifest("FAIL"));
    }

    [Fact]
    public void The_compiler_goes_first_and_its_error_is_printed_once_and_skips_only_what_needs_it()
    {
        using var repo = With(
            "tests: PROBE\nformatter: 'test -e ../../compiled-$PANDO_PROJECT_NAME'\n"
                + "compiler: 'sleep 0.3; touch ../../compiled-$PANDO_PROJECT_NAME; test $PANDO_PROJECT_NAME = b || "
                + "{ echo bad | rev; exit 1; }'"
        );
        var run = repo.Check(1, "-j", "infinite");
        Assert.Equal(["a:formatter", "b:compiler", "b:formatter", "b:tests"], repo.Manifest("PASS"));
        Assert.Equal("a:compiler failed", run.ReasonOf("a:tests"));
        Assert.Equal(1, run.Outcome.Count("dab\n"));
    }

    [Fact]
    public void Output_follows_the_order_while_the_checks_run_together()
    {
        using var repo = new Repo(
            """
            -- pando.yaml --
            projects: {only: .}
            checks:
              late: {command: 'echo 3; touch ../late-ran', order: 1}
              middle: echo 2
              early: {command: 'echo 1; until test -e ../late-ran; do sleep 0.05; done', order: -1, timeout: 60s}
            """
        );
        Assert.Equal(["1", "2", "3"], repo.Check(0, "-j", "3").Outcome.Lines.Where(line => line.Length == 1));
        Assert.Equal(
            ["only:early", "only:middle", "only:late"],
            repo.Check(0, "--no-parallel", "--except", "rules").Ids
        );
        Assert.Equal(["early", "late", "middle"], repo.Manifest("PASS"));
    }

    [Fact]
    public void Chains_are_per_project_and_follow_status_and_else()
    {
        using var repo = With(
                """
                first: PROBE
                always: {command: PROBE, dependsOn: [first]}
                good: {command: PROBE, dependsOn: [{task: first, status: ok}]}
                after: {command: PROBE, dependsOn: [good]}
                bad: {command: PROBE, dependsOn: [{task: first, status: 1, else: disable}]}
                """
            )
            .Write("a/first", "");
        var run = repo.Check(1);
        Assert.Equal(["a:always", "a:bad", "b:after", "b:always", "b:first", "b:good"], repo.Manifest("PASS"));
        Assert.Equal(["a:after", "a:good"], repo.Manifest("SKIP"));
        Assert.DoesNotContain("b:bad", run.Ids);

        Ran(repo);
        var narrowed = repo.Check(0, "--except", "first", "-p", "b");
        Assert.Empty(Ran(repo));
        Assert.Contains("skipped: it waits for b:first, which is left out", narrowed.Outcome.Out);
        Assert.DoesNotContain("skipped", repo.Check(0, "--only", "always", "--no-skipped").Outcome.Out);
        Assert.DoesNotContain(
            "skipped",
            repo.Write("../quiet.yaml", "settings: {skipped: false}")
                .Check(0, "--only", "always", "--config", "../quiet.yaml")
                .Outcome.Out
        );
    }

    [Fact]
    public void Failed_reruns_only_the_failures_and_what_they_held_back()
    {
        using var repo = With(
                """
                first: PROBE
                second: {command: PROBE, dependsOn: [{task: first, status: ok}], retry: 'echo retried >> $SANDBOX/ran'}
                third: {command: PROBE, dependsOn: [{task: second, status: ok, else: disable}], retry: exit 1}
                """
            )
            .Write("a/second", "")
            .Write("b/first", "");
        Assert.Contains("no manifest", repo.Check(1, "--failed").Outcome.Err);
        repo.Check(0, "--only", "first", "-p", "a");
        Ran(repo);
        Assert.Contains("partial", repo.Sh("rm b/first").Check(0, "--failed").Outcome.Out);
        Assert.Equal(["a:third", "b:first", "b:second", "b:third", "retried"], Ran(repo));
        Assert.Empty(repo.Manifest("FAIL"));
        Assert.Empty(repo.Check(0, "--failed").Ids);
        Assert.Equal(5, repo.Check(1).Ids.Length);

        File.WriteAllText(repo.PathOf("../saved"), "PASS a:first\r\nFAIL b:first\r\n", System.Text.Encoding.Unicode);
        Assert.Equal(["b:first"], repo.Check(0, "--failed", "--manifest", "../saved").Ids);
        repo.Write("../saved", "PASS a:first\nnonsense")
            .Pando("check", "--failed", "--manifest", "../saved")
            .IsRefused("saved:2");
    }

    [Fact]
    public void Fixers_work_alone_in_their_project_and_before_any_reader()
    {
        const string Fixer = "'mkdir busy && sleep 0.2 && echo $PANDO_TASK >> in && rmdir busy'";
        using var repo = With(
            "reader: 'test ! -e ../a/busy && test $(cat ../a/in in | wc -l) = 4'\n"
                + $"one: {{command: exit 1, fix: {Fixer}, cache: true}}\ntwo: {{command: exit 1, fix: {Fixer}}}"
        );
        Assert.Equal(6, repo.Check(0, "--fix", "-j", "infinite").IdsWhere("status", "ok").Length);
        Assert.Equal(["a:one", "b:one"], repo.Check(1, "--only", "one").IdsWhere("status", "error"));
    }

    [Fact]
    public void A_check_that_runs_a_task_shares_its_work_and_its_cache()
    {
        using var repo = With(
            "made: {task: make}\nuses: {command: PROBE, dependsOn: [make], cwd: //a, env: {X: y}, select: [b]}",
            $"tasks: {{make: {{command: {Probe}, cache: true}}}}"
        );
        Assert.Equal(["a:made", "b:made", "b:uses"], repo.Check(0).IdsWhere("status", "ok"));
        Assert.Equal(["a:make", "b:make", "b:uses"], Ran(repo));
        Assert.Equal(2, repo.Run("make").Hits.Length);
    }

    [Fact]
    public void Affected_keeps_a_check_whose_own_inputs_changed()
    {
        using var repo = With(
            "own: {command: PROBE, inputs: [$default, //words]}\nplain: PROBE\n"
                + "wide: {command: PROBE, scope: workspace, inputs: [docs/**]}"
        );
        Assert.Empty(repo.Check(0, "--affected").Ids);
        Assert.Equal(["a:own", "b:own"], repo.Write("words", "").Check(0, "--affected").IdsWhere("status", "ok"));
        Assert.Equal(
            ["//:wide", "b:own", "b:plain"],
            repo.Reset().Touch("b/in").Write("docs/a", "").Check(0, "--affected").IdsWhere("status", "ok")
        );
    }

    [Theory]
    [InlineData(
        "x: {command: 'true', dependsOn: [compilr]}",
        "",
        "there is no check or task 'compilr'. Did you mean 'compiler'?"
    )]
    [InlineData(
        "x: {command: 'true', dependsOn: [y]}\ny: {command: 'true', dependsOn: [x]}",
        "--except=x",
        "in a circle: a:"
    )]
    [InlineData("x: {command: 'true', dependsOn: [x]}", "", "in a circle")]
    [InlineData("formater: false", "", "Did you mean 'formatter'?")]
    [InlineData("x: {task: nope}", "", "no project has a task 'nope'")]
    [InlineData("x: {command: 'true', order: soon}", "", "a whole number")]
    [InlineData("x: 'true'", "--only=tets", "Did you mean 'tests'?")]
    public void A_mistake_is_refused_before_anything_runs(string checks, string flag, string message)
    {
        using var repo = With(checks + "\nother: PROBE");
        repo.Pando(["check", .. flag.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).IsRefused(message);
        Assert.Empty(Ran(repo));
    }

    [Fact]
    public void GitHub_gets_folded_groups_annotations_and_a_summary()
    {
        using var repo = With(
                """
                "a|<b>": 'echo "in(1,2): error X1: 100% wrong [$PWD/a.csproj]"; printf "warning: odd\n --> b/src/lib.rs:3:4\n \`\`\`\n"; exit 1'
                quiet: exit 3
                """
            )
            .Write("b/src/lib.rs", "");
        repo.Env["GITHUB_ACTIONS"] = "true";
        repo.Env["GITHUB_STEP_SUMMARY"] = repo.PathOf("../summary");
        var run = repo.Check(1, "-p", "a").Outcome;
        Assert.Equal((1, 1), (run.Count("::group::▶ a:a|<b>"), run.Count("\n::endgroup::\n")));
        Assert.Contains("::error file=a/in,line=1,col=2,title=a%3Aa|<b>::X1: 100%25 wrong", run.Lines);
        Assert.Contains("::warning file=b/src/lib.rs,line=3,col=4,title=a%3Aa|<b>::odd", run.Lines);
        Assert.Contains("::error title=a%3Aquiet::a:quiet failed", run.Lines);
        Assert.Contains("| ❌ | a&#124;&#60;b&#62; | a |", repo.Read("../summary"));
        Assert.Contains("\n````text\n", repo.Read("../summary"));
        Assert.Equal(1, (int)repo.Pando("check", "--json").Json["exitCode"]!);
    }
}
