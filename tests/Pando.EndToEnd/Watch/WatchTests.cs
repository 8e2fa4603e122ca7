using System.Diagnostics;

namespace Pando.EndToEnd.Watch;

/// <summary>What <c>pando watch</c> reruns, cancels and restarts as files change.</summary>
public sealed class WatchTests : IDisposable
{
    private const string Note = "echo $PANDO_PROJECT_NAME:$PANDO_TASK >> $SANDBOX/ran";

    private readonly Repo _repo = new Repo(Samples.Chain.Replace("echo built $PANDO_PROJECT_NAME", Note))
        .Write("../ran", "")
        .Write("../log", "");
    private Process? _watch;
    private int _rounds;

    [Theory]
    [InlineData("")]
    [InlineData("--poll")]
    public void An_edit_reruns_what_it_affects_and_nothing_else_does(string flag)
    {
        Assert.Equal("app core lib tool", Watch($"build --no-cache {flag}"));
        Assert.Equal("app lib", After("echo 1 > libs/lib/src/a; echo 2 > libs/lib/src/b"));
        Assert.Equal(
            "tool",
            After("echo x > libs/core/dist/out; touch libs/core/.a.swp notes; sleep 0.6; echo 1 > tools/tool/src/a")
        );
        Assert.Equal("app", After("mkdir -p ../deep/er; echo 1 > ../deep/er/a; mv ../deep apps/app"));
        Assert.Equal("app", After("echo 2 > apps/app/deep/er/a"));
        Assert.Equal("app", After("mv apps/app/deep .."));
    }

    [Fact]
    public void New_projects_a_changed_config_and_a_branch_switch_are_seen()
    {
        _repo.Sh("git checkout -qb other; echo other > libs/lib/src/a; git commit -qam other; git checkout -q main");
        Watch("build --no-cache");
        Assert.Equal("app lib", After("git checkout -q other"));
        Assert.Equal("new", After("mkdir -p ../new/src; touch ../new/src/a ../new/pando.project.yaml; mv ../new ."));

        _repo.Replace("pando.yaml", "outputs:", "outptus:");
        Waiting.Until(() => Log.Contains("unknown key 'outptus'"));
        Assert.Equal("app core lib new tool", After("sed -i s/outptus/outputs/ pando.yaml"));
    }

    [Fact]
    public void A_failure_is_named_until_it_is_mended()
    {
        _repo.Replace("pando.yaml", "command: ", "command: test ! -e src/bad && ").Write("apps/app/src/bad", "");
        Watch("build --no-cache");
        Assert.DoesNotContain("Still failing", Log);
        After("echo 1 > tools/tool/src/a");
        After("rm apps/app/src/bad");
        After("echo 2 > tools/tool/src/a");
        Assert.Equal(
            "Still failing: app:build",
            Log.Split('\n').Single(line => line.StartsWith("Still", StringComparison.Ordinal))
        );
    }

    [Fact]
    public void Stale_work_is_cancelled_and_other_work_is_left_to_end()
    {
        _repo.Replace(
            "pando.yaml",
            "command: ",
            "command: while test -e src/slow; do touch $SANDBOX/began; sleep 0.1; test ! -e $SANDBOX/go || "
                + "break; done; "
        );
        Watch("build --no-cache");

        _repo.Write("libs/lib/src/slow", "");
        Waiting.Until(() => _repo.Has("../began"));
        _repo.Sh("rm ../began; echo 1 > libs/core/src/a");
        Waiting.Until(() => Log.Contains("lib:build  cancelled") && _repo.Read("../ran").Contains("core"));
        Assert.Equal("app core lib tool", After("sleep 0.3; echo 1 > tools/tool/src/a; sleep 0.5; touch ../go"));
        Assert.Single(Log.Split('\n'), line => line.Contains("  cancelled"));
    }

    [Fact]
    public void A_persistent_task_restarts_when_its_dependencies_change_and_ends_with_pando()
    {
        _repo.Replace(
            "pando.yaml",
            "tasks:",
            "tasks:\n  serve: {command: 'echo $$ > $SANDBOX/pid; echo serving $(cat ../../libs/lib/dist/out); "
                + "exec sleep 200', persistent: true, dependsOn: [^build], select: [app], inputs: [settings]}"
        );
        Watch("serve tool:build");
        Waiting.Until(() => Log.Contains("serving lib"));
        var first = _repo.Read("../pid");

        Assert.Equal("tool", After("echo 1 > apps/app/src/a; echo 1 > tools/tool/src/a"));
        Assert.Equal(first, _repo.Read("../pid"));
        After("echo newer > libs/lib/src/a");
        Waiting.Until(() => Log.Contains("serving newer"));
        _repo.Sh($"! kill -0 {first}").Sh($"kill -INT {_watch!.Id}");
        Assert.Equal(130, _watch.WaitForExitCode());
        _repo.Sh("! kill -0 $(cat ../pid)");
    }

    [Fact]
    public void A_task_that_writes_an_undeclared_file_does_not_run_for_ever()
    {
        _repo.Replace("pando.yaml", "command: ", "command: date +%N > stamp; ");
        Watch("tool:build --observe off");
        Assert.Contains("tools/tool/stamp changes whenever the tasks run", Log);
        Assert.Equal("tool", After("echo 1 > tools/tool/src/a"));
    }

    [Fact]
    public void An_ignored_folder_that_is_empty_and_a_folder_behind_a_link_are_watched()
    {
        _repo
            .Replace("pando.yaml", "outputs:", "inputs: [$default, gen/**]\n    outputs:")
            .Sh("echo gen >> .gitignore; mkdir -p tools/tool/gen/sub ../beyond; ln -s $SANDBOX/beyond apps/app/linked")
            .Commit();
        Watch("build --no-cache");
        Assert.Equal("tool", After("echo 1 > tools/tool/gen/sub/a"));
        Assert.Equal("app", After("echo 1 > ../beyond/a"));
    }

    [Fact]
    public void It_goes_on_when_the_system_has_no_more_watches()
    {
        // The limit is that of a user namespace of its own.
        Watch(
            "build --no-cache",
            "unshare --user --map-root-user sh -c 'echo 3 > /proc/sys/user/max_inotify_watches; exec \"$@\"' sh"
        );
        Assert.Contains("max_user_watches", Log);
        Assert.Equal("tool", After("echo 1 > tools/tool/src/a"));
    }

    [Fact]
    public void The_MSBuild_worker_stays_while_only_code_changes()
    {
        _repo.Sh("rm pando.yaml").Add(Samples.Net10 + Samples.Exe("App", "Console.Write(1);"));
        Watch("build");
        string Worker() => _repo.Exec("pgrep", "-P", $"{_watch!.Id}", "-f", "Pando.MSBuild").Exits(0).Out;
        string Printed() => _repo.Exec("dotnet", "App/bin/Debug/net10.0/App.dll").Out;
        var first = Worker();

        After(
            "echo 'class More { public const int Two = 2; }' > App/More.cs; "
                + "echo 'Console.Write(More.Two);' > App/Program.cs"
        );
        Assert.Equal(("2", first), (Printed(), Worker()));
        After("echo >> App/App.csproj");
        Assert.NotEqual(first, Worker());
    }

    public void Dispose() => _repo.Dispose();

    private int RoundsSoFar => Log.Split("Watching for changes").Length - 1;

    private string Log => _repo.Read("../log");

    private string Watch(string arguments, string wrapper = "")
    {
        _watch = _repo.Start("sh", "-c", $"exec {wrapper} $PANDO watch {arguments} >../log 2>&1");
        return After("true");
    }

    /// <summary>The projects that have built, by the time that pando waits again.</summary>
    private string After(string script)
    {
        _repo.Sh(script);
        Waiting.Until(() => _watch!.HasExited || RoundsSoFar > _rounds);
        Assert.False(_watch!.HasExited, Log);
        _rounds = RoundsSoFar;

        var ran = _repo
            .Read("../ran")
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(line => line.Split(':')[0])
            .Distinct()
            .Order()
            .ToList();
        _repo.Write("../ran", "");
        return string.Join(' ', ran);
    }
}
