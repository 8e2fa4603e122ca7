namespace Pando.EndToEnd.Observation;

/// <summary>A program such as <c>sudo</c> gets its privileges, which it cannot under a filter.</summary>
public class PrivilegeTests
{
    /// <summary>
    /// Prints its rights. Given a copy of itself, it makes that one privileged in the first way that the user may: by
    /// another owner, by another of the user's groups, or by a capability that holds in the user's own namespaces.
    /// </summary>
    private const string Source = """
        #include <sched.h>
        #include <sys/xattr.h>
        static void put(const char *path, const char *format, int id) {
            CHECK(dprintf(open(path, O_WRONLY), format, id) > 0);
        }
        static int grant(const char *path) {
            static gid_t groups[65536];
            int user = geteuid(), group = getegid();
            if (user == 0 && chown(path, 65534, -1) == 0)
                return chmod(path, 04755);
            for (int i = getgroups(65536, groups) - 1; i >= 0; i--)
                if (groups[i] != group && chown(path, -1, groups[i]) == 0)
                    return chmod(path, 02755);

            unsigned capability[5] = {0x02000000, 1 << 10};
            CHECK(unshare(CLONE_NEWUSER) == 0);
            put("/proc/self/setgroups", "deny", 0);
            put("/proc/self/uid_map", "0 %d 1", user);
            put("/proc/self/gid_map", "0 %d 1", group);
            return setxattr(path, "security.capability", capability, sizeof capability, 0);
        }
        int main(int count, char **arguments) {
            if (count > 1)
                CHECK(grant(arguments[1]) == 0);
            printf("user %d, group %d, barred %d\n", geteuid(), getegid(), prctl(PR_GET_NO_NEW_PRIVS, 0, 0, 0, 0));
        }
        """;

    private const string Notice = "pando runs the task again, unobserved";

    [Theory]
    [InlineData("[privileged]")]
    [InlineData("privileged || echo failed; echo next")]
    public void The_task_runs_again_unobserved_and_from_then_on(string command)
    {
        using var repo = new Repo(Samples.Single($"cache: true\ncommand: {command}")).CompileC("plain", Source);
        repo.Sh("cp ../bin/plain ../bin/privileged; plain ../bin/privileged");
        var expected = repo.Exec("sh", "-c", command.Trim('[', ']')).Exits(0).Out;

        var first = repo.Run("t");
        var second = repo.Touch("p/in").Run("t");

        var notice = $"{Notice}: it starts {repo.PathOf("../bin/privileged")}, which needs privileges\n";
        Assert.Equal(notice + expected, first.OutputOf("p:t"));
        Assert.Equal(expected, second.OutputOf("p:t"));
        Assert.All([first, second], ran => Assert.False((bool)ran["p:t"]["observed"]!));
        Assert.Equal(["p:t"], repo.Run("t").Hits);
    }

    [Fact]
    public void A_program_that_is_setuid_to_the_user_who_runs_it_is_observed()
    {
        using var repo = ScriptedTask.Create("own").CompileC("own", Source).Sh("chmod u+s ../bin/own");

        Assert.EndsWith("barred 1\n", repo.RunObserved());
    }
}
