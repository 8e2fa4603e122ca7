using Pando.Platform.Files;

namespace Pando.EndToEnd.Observation;

/// <summary>A process that outlives pando stays under the filter, and the keeper answers its calls.</summary>
public class DaemonTests
{
    /// <summary>
    /// Its threads read a file with no pause, so some call is held at any moment. Once it is told to stop, each of them
    /// must get another answer. It also ends if the sandbox is deleted.
    /// </summary>
    private const string Daemon = """
        static void *work(void *unused) {
            while (access("stop", F_OK) != 0)
                CHECK(errno == ENOENT && close(open("repo/p/in", O_RDONLY)) == 0);
            return 0;
        }
        int main(void) {
            pthread_t threads[4];
            CHECK(chdir(getenv("SANDBOX")) == 0);
            for (int i = 0; i < 4; i++)
                CHECK(pthread_create(&threads[i], 0, work, 0) == 0);
            CHECK(creat("up", 0644) >= 0);
            for (int i = 0; i < 4; i++)
                pthread_join(threads[i], 0);
            CHECK(close(open("repo/p/in", O_RDONLY)) == 0);
            printf("well");
        }
        """;

    private const string StartDaemon = """
        setsid busy > $SANDBOX/report 2>&1 &
        until [ -f $SANDBOX/up ]; do sleep 0.01; done

        """;

    [Fact]
    public void A_daemon_goes_on_after_pando_and_the_keeper_ends_with_it()
    {
        using var repo = ScriptedTask.Create(StartDaemon).CompileC("busy", Daemon);
        var pando = repo.Start(Artifacts.Binary, "run", "t");

        pando.WaitForOutcome().Exits(0);

        AssertDaemonIsKept(repo, pando.Id);
    }

    [Fact]
    public void A_daemon_goes_on_after_pando_is_killed_and_the_task_does_not()
    {
        using var repo = ScriptedTask.Create(StartDaemon + "echo $$ > $SANDBOX/task; exec sleep 600");
        var pando = repo.CompileC("busy", Daemon).Start(Artifacts.Binary, "run", "t");
        using var task = repo.GetSleeper("../task");

        pando.Kill();

        pando.WaitForExitCode();
        Waiting.Until(() => ReadCommandLine($"/proc/{task.Id}") == "");
        AssertDaemonIsKept(repo, pando.Id);
    }

    [Fact]
    public void With_no_daemon_the_keeper_ends_with_pando()
    {
        using var repo = ScriptedTask.Create("until [ -f $SANDBOX/stop ]; do sleep 0.01; done");
        var pando = repo.Start(Artifacts.Binary, "run", "t");
        Waiting.Until(() => HasKeeper(pando.Id));

        repo.Write("../stop", "");

        pando.WaitForOutcome().Exits(0);
        Waiting.Until(() => !HasKeeper(pando.Id));
    }

    private static void AssertDaemonIsKept(Repo repo, int pando)
    {
        Assert.True(HasKeeper(pando));
        repo.Write("../stop", "");
        Waiting.Until(() => repo.Read("../report") != "");
        Assert.Equal("well", repo.Read("../report"));
        Waiting.Until(() => !HasKeeper(pando));
    }

    private static bool HasKeeper(int pando)
    {
        var ending = $"\0--keep-observed-processes\0{pando}\0";
        var commandLines = Directory.EnumerateDirectories("/proc").Select(ReadCommandLine);
        return commandLines.Any(line => line.EndsWith(ending, StringComparison.Ordinal));
    }

    /// <summary>It is empty once the process has ended, even if nobody has collected it.</summary>
    private static string ReadCommandLine(string processFolder)
    {
        var line = "";
        Disk.Try(() => line = File.ReadAllText($"{processFolder}/cmdline"));
        return line;
    }
}
