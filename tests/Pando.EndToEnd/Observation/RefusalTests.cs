using System.Text.Json.Nodes;

namespace Pando.EndToEnd.Observation;

/// <summary>Where the system refuses a filter, a run works with what is declared.</summary>
public class RefusalTests
{
    private const string Files = """
        -- pando.yaml --
        projects: {a: a, b: b}
        tasks:
          declared: {command: cat in, cache: true}
          automatic: {command: cat in, cache: auto}
        -- a/in --
        one
        -- b/in --
        two
        """;

    /// <summary>Runs a program under a policy, like a container's, in which <c>seccomp</c> fails with ERROR.</summary>
    private const string Container = """
        #include <linux/filter.h>
        #include <linux/seccomp.h>
        int main(int count, char **arguments) {
            struct sock_filter filter[] = {
                BPF_STMT(BPF_LD | BPF_W | BPF_ABS, 0),
                BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, SYS_seccomp, 0, 1),
                BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ERROR),
                BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
            };
            struct sock_fprog program = {4, filter};
            CHECK(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
            CHECK(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0);
            CHECK(execv(arguments[1], arguments + 1) == 0);
        }
        """;

    [Theory]
    [InlineData("EPERM", "the system refuses a seccomp filter")]
    [InlineData("EINVAL", "it needs Linux 5.19 or later")]
    public void Declared_inputs_decide_and_verbose_says_so_once(string error, string reason)
    {
        using var repo = new Repo(Files).CompileC("container", Container, $"-DERROR={error}");

        var first = RunRefused(repo, "declared", "--verbose");
        var second = RunRefused(repo.Touch("a/in"), "declared");

        Assert.Contains(reason, Assert.Single(first.Outcome.Err.Split('\n'), line => line.Contains("observed")));
        Assert.Empty(first.Outcome.Warnings);
        Assert.All(first.Tasks, task => Assert.False((bool)task["observed"]!));
        Assert.Equal("", second.Outcome.Err);
        Assert.Equal(["b:declared"], second.Hits);
        Assert.Equal("one\n\n", second.OutputOf("a:declared"));
    }

    [Theory]
    [InlineData("automatic", "auto")]
    [InlineData("declared", "required")]
    public void Tasks_that_need_observing_go_uncached_with_one_warning(string task, string mode)
    {
        using var repo = new Repo(Files).CompileC("container", Container, "-DERROR=EPERM");

        var first = RunRefused(repo, task, "--observe", mode);

        Assert.Contains("tasks cannot be observed here", Assert.Single(first.Outcome.Warnings));
        Assert.Contains("the system refuses a seccomp filter", first.ReasonOf($"a:{task}"));
        Assert.Equal("one\n", first.OutputOf($"a:{task}"));
        Assert.Empty(RunRefused(repo, task, "--observe", mode).Hits);
    }

    [Fact]
    public void A_pando_inside_pando_is_refused_and_the_outer_one_sees_what_its_tasks_read()
    {
        const string Script = "$PANDO run inner --verbose 2> $SANDBOX/errors";
        using var repo = ScriptedTask.Create(Script, "file");
        repo.Replace("pando.yaml", "tasks:\n", "tasks:\n  inner: {command: cat ../data/file, cache: auto}\n");

        Assert.Contains("\nfile\n", repo.RunObserved());
        Assert.Contains("another program observes pando itself", repo.Read("../errors"));
        Assert.Contains("\nedited\n", repo.Write("data/file", "edited\n").RunObserved());
    }

    private static RunExport RunRefused(Repo repo, params string[] arguments)
    {
        string[] command = [Artifacts.Binary, "run", "--export", "../export.json", .. arguments];
        var outcome = repo.Exec(repo.PathOf("../bin/container"), command).Exits(0);
        return new RunExport(outcome, JsonNode.Parse(repo.Read("../export.json"))!);
    }
}
