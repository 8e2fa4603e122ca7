using static Pando.EndToEnd.Observation.ShellTask;

namespace Pando.EndToEnd.Observation;

/// <summary>Which tasks are cached automatically, what their keys hold, and which runs are not stored.</summary>
public class AutoCacheTests
{
    private const string Tasks = """
        projects: {p: p}
        tasks:
          build: {command: cat in}
          test:unit: {command: cat in}
          lint: {command: cat in, cache: false}
          typecheck: {command: cat in, outputs: ['!log']}
          builder: {command: cat in}
        """;

    private static readonly string[] Names = ["build", "test:unit", "lint", "typecheck", "builder"];

    [Theory]
    [InlineData("flag")]
    [InlineData("variable")]
    [InlineData("config")]
    [InlineData("user's config")]
    public void The_switch_covers_the_usual_names_unless_they_have_a_setting(string source)
    {
        using var repo = Create("").Write("pando.yaml", Tasks);
        string[] arguments = source == "flag" ? [.. Names, "--auto-cache"] : Names;
        if (source == "variable")
            repo.Env["PANDO_AUTO_CACHE"] = "1";
        if (source == "config")
            repo.Write("pando.yaml", $"cache: {{auto: true}}\n{Tasks}");
        if (source == "user's config")
            repo.Write("../config/pando/config.yaml", "cache: {auto: true}");
        repo.Run(arguments);

        repo.Write("p/unread", "");
        Assert.Equal(["p:build", "p:test:unit", "p:typecheck"], repo.Run(arguments).Hits);
    }

    [Fact]
    public void Without_the_switch_only_a_task_with_outputs_is_cached()
    {
        using var repo = Create("").Write("pando.yaml", Tasks);

        Assert.Equal(["p:typecheck"], repo.Run(Names).Misses);
    }

    [Fact]
    public void The_key_holds_the_command()
    {
        using var repo = Create("echo $1");
        repo.MissesOnce();

        Assert.Equal("more", repo.Replace("pando.yaml", "sh t.sh", "sh t.sh more").MissesOnce());
    }

    [Theory]
    [InlineData("", "FLAVOUR OTHER_A", "TERM SSH_TTY OLDPWD HOME")]
    [InlineData("envInputs: [FLAVOUR, VITE_*]", "FLAVOUR VITE_A", "OTHER_A")]
    [InlineData("envInputs: []", "", "FLAVOUR")]
    [InlineData("envInputs: ['!OTHER_*']", "FLAVOUR", "OTHER_A TERM")]
    public void The_whole_environment_counts_unless_some_of_it_is_named(string key, string counted, string ignored)
    {
        using var repo = Create("cat in", $"{Auto}\n{key}");
        repo.Misses();

        foreach (var name in ignored.Split(' '))
            repo.Env[name] = repo.PathOf("../changed");
        repo.Hits();

        foreach (var name in counted.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            repo.Env[name] = "hush";
            var why = repo.Why();
            Assert.Contains(name, why);
            Assert.DoesNotContain("hush", why);
            repo.Misses();
        }
    }

    [Fact]
    public void A_run_that_connects_to_someone_elses_socket_is_stored_only_if_it_is_declared_and_not_required()
    {
        using var server = Server.ServeJson(_ => "{}");
        using var repo = Create($"bash -c 'exec 3<> /dev/tcp/127.0.0.1/{new Uri(server.Url).Port}'");
        repo.Misses();
        Assert.Contains("which none of its own processes opened", repo.Misses().ReasonOf(Id));

        repo.Replace("pando.yaml", Auto, Declared).MissesOnce();

        Assert.Contains("socket", repo.Misses("--observe", "required").ReasonOf(Id));
        repo.Misses("--observe", "required");
    }

    [Fact]
    public void A_run_that_uses_up_a_file_is_not_stored_and_the_only_copy_stays()
    {
        using var repo = Create("mv ../inbox taken.local");

        Assert.Contains("it moved or deleted inbox", repo.Write("inbox", "1").Misses().ReasonOf(Id));

        repo.Run(1, "t");
        Assert.Equal("1", repo.Read("p/taken.local"));
    }

    [Fact]
    public void A_declared_task_that_writes_outside_the_workspace_is_stored()
    {
        using var repo = Create("echo > ~/mark", Declared);

        Assert.Null(repo.Misses().ReasonOf(Id));

        repo.Hits();
    }

    [Fact]
    public void A_task_that_may_not_be_observed_is_not_cached_and_says_so()
    {
        using var repo = Create("cat in");
        repo.MissesOnce();

        var run = repo.Run("t", "--observe", "off");

        Assert.Equal(["p:t"], run.IdsWhere("cache", "off"));
        Assert.Contains("it could not be observed", run.ReasonOf(Id));
    }

    [Fact]
    public void A_file_that_is_edited_during_the_run_keeps_it_from_being_stored()
    {
        using var repo = Create("cat ../shared; echo > $TMPDIR/read; cat $TMPDIR/gate").Sh("mkfifo $TMPDIR/gate");
        var pando = repo.Start(Artifacts.Binary, "run", "t");
        Waiting.Until(() => repo.Has("../tmp/read"));

        repo.Write("shared", "two").Sh("echo > $TMPDIR/gate");

        Assert.Contains("shared changed while it ran", pando.WaitForOutcome().Exits(0).Err);
        Assert.Equal("two", repo.Delete("../tmp/gate").Write("../tmp/gate", "").MissesOnce());
    }
}
