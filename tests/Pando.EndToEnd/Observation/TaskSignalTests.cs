namespace Pando.EndToEnd.Observation;

/// <summary>Signals and the terminal reach an observed task as they do any other.</summary>
public class TaskSignalTests
{
    [Theory]
    [InlineData("INT")]
    [InlineData("TERM")]
    public void An_interrupted_task_can_use_files_while_it_cleans_up(string signal)
    {
        const string Script = """
            trap 'read line < in; echo $line > $SANDBOX/cleaned; exit 0' TERM
            : > $SANDBOX/up
            while :; do [ -f in ]; done
            """;
        using var repo = ScriptedTask.Create(Script);
        var pando = repo.Start(Artifacts.Binary, "run", "t");
        Waiting.Until(() => repo.Has("../up"));

        repo.Sh($"kill -{signal} {pando.Id}");

        pando.WaitForOutcome().Exits(130);
        Assert.Equal("one\n", repo.Read("../cleaned"));
    }

    [Fact]
    public void A_task_that_a_signal_ends_fails_with_that_signal()
    {
        using var repo = ScriptedTask.Create("kill -USR1 $$");

        var task = repo.Run(1, "t")["p:t"];

        Assert.Equal((138, true), ((int)task["exitCode"]!, (bool)task["observed"]!));
    }

    [Fact]
    public void No_call_fails_or_happens_twice_under_a_storm_of_signals_that_restart_it()
    {
        const string Source = """
            #include <sys/time.h>
            static volatile sig_atomic_t count;
            static void handle(int signal) { count++; }
            int main(void) {
                struct sigaction action = {.sa_handler = handle, .sa_flags = SA_RESTART};
                struct itimerval timer = {{0, 200}, {0, 200}};
                CHECK(sigaction(SIGALRM, &action, 0) == 0 && setitimer(ITIMER_REAL, &timer, 0) == 0);
                while (count < 500)
                    CHECK(mkdir("folder", 0755) == 0 && rmdir("folder") == 0);
                printf("done");
            }
            """;
        using var repo = ScriptedTask.Create("storm").CompileC("storm", Source);

        Assert.Equal("done", repo.RunObserved());
    }

    [Fact]
    public void A_task_whose_call_a_signal_has_failed_runs_again_unobserved()
    {
        // Observed, it goes on until it is stopped. Unobserved, no call of it can fail.
        const string Source = """
            #include <sys/time.h>
            static volatile sig_atomic_t count;
            static void handle(int signal) { count++; }
            int main(void) {
                struct sigaction action = {.sa_handler = handle};
                struct itimerval timer = {{0, 50}, {0, 50}};
                CHECK(sigaction(SIGALRM, &action, 0) == 0 && setitimer(ITIMER_REAL, &timer, 0) == 0);
                while (count < 500 || prctl(PR_GET_NO_NEW_PRIVS, 0, 0, 0, 0) == 1)
                    CHECK(access("in", F_OK) == 0);
                printf("done");
            }
            """;
        using var repo = ScriptedTask.Create("storm").CompileC("storm", Source);

        var ran = repo.Run("t");

        Assert.EndsWith("it handles a signal that interrupts observed calls\ndone", ran.OutputOf("p:t"));
        Assert.False((bool)ran["p:t"]["observed"]!);
        Assert.Equal("done", repo.Run("t").OutputOf("p:t"));
    }

    [Fact]
    public void The_end_of_a_child_does_not_make_the_shell_miss_a_file()
    {
        const string Script = """
            for i in $(seq 300); do
              : & : &
              for j in 1 2 3 4 5 6 7 8; do cd . || echo no folder; [ -f in ] || echo no file; done
            done
            wait; echo done
            """;
        using var repo = ScriptedTask.Create(Script);

        Assert.Equal("done\n", repo.RunObserved());
    }

    [Fact]
    public void A_program_that_asks_to_end_with_its_parent_lives_as_long_as_pando()
    {
        // To Linux, the parent is the thread that started the program, so that thread must still be there. It is
        // the one that has given up privileges.
        const string Source = """
            int main(void) {
                char search[128];
                CHECK(prctl(PR_SET_PDEATHSIG, SIGKILL) == 0);
                sprintf(search, "grep -qs 'NoNewPrivs:.1' /proc/%d/task/*/status", getppid());
                CHECK(system(search) == 0);
                printf("alive");
            }
            """;
        using var repo = new Repo(Samples.Single("cache: auto\ncommand: [loyal]")).CompileC("loyal", Source);

        Assert.Equal("alive", repo.RunObserved());
    }

    [Fact]
    public void An_interactive_task_gets_the_input_and_no_filter()
    {
        const string Keys = """
            cache: auto
            interactive: true
            command: read line; echo $line > $SANDBOX/got; grep Seccomp /proc/self/status >> $SANDBOX/got
            """;
        using var repo = new Repo(Samples.Single(Keys));

        repo.Sh("echo typed | $PANDO run t");

        Assert.Equal("typed\n" + repo.Exec("grep", "Seccomp", "/proc/self/status").Out, repo.Read("../got"));
    }
}
