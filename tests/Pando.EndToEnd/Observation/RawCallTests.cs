namespace Pando.EndToEnd.Observation;

/// <summary>A file is seen whichever call reaches it, and the call gives what it would without a filter.</summary>
public class RawCallTests
{
    [Fact]
    public void A_static_program_is_seen_through_each_call_that_it_makes_by_number()
    {
        const string Source = """
            int main(void) {
                long buffer[64];
                unsigned long long how[3] = {O_RDONLY};
                CHECK(syscall(SYS_openat, AT_FDCWD, "../data/openat", O_RDONLY) >= 0);
                CHECK(syscall(SYS_openat2, AT_FDCWD, "../data/openat2", how, sizeof how) >= 0);
                CHECK(syscall(SYS_newfstatat, AT_FDCWD, "../data/fstatat", buffer, 0) == 0);
                CHECK(syscall(SYS_statx, AT_FDCWD, "../data/statx", AT_EMPTY_PATH, 0, buffer) == 0);
                CHECK(syscall(SYS_faccessat, AT_FDCWD, "../data/faccessat", R_OK) == 0);
            #ifdef SYS_open
                CHECK(syscall(SYS_open, "../data/open", O_RDONLY) >= 0);
                CHECK(syscall(SYS_stat, "../data/stat", buffer) == 0);
            #else
                CHECK(open("../data/open", O_RDONLY) >= 0 && stat("../data/stat", (void *)buffer) == 0);
            #endif
                CHECK(syscall(SYS_openat, AT_FDCWD, "../data/missing", O_RDONLY) < 0 && errno == ENOENT);
                CHECK(syscall(SYS_openat, AT_FDCWD, 1, O_RDONLY) < 0 && errno == EFAULT);
            }
            """;
        string[] names = ["faccessat", "fstatat", "open", "openat", "openat2", "stat", "statx"];
        using var repo = ScriptedTask.Create("raw", [.. names, "unused"]).CompileC("raw", Source, "-static");

        repo.RunObserved();
        Assert.Equal(names, repo.ListDataRead().Except(["missing"]));
        Assert.Equal(["p:t"], repo.Touch("data/unused").Run("t").Hits);
        Assert.Equal(["p:t"], repo.Touch("data/missing").Run(1, "t").Misses);
    }

    [Fact]
    public void A_relative_path_starts_at_the_folder_that_the_caller_is_in_or_names()
    {
        const string Source = """
            int main(void) {
                char path[64];
                int a = open("../data/a", O_PATH), b = open("../data/b", O_RDONLY);
                CHECK(openat(a, "at", O_RDONLY) >= 0);
                CHECK(chdir("../data/a") == 0 && open("chdir", O_RDONLY) >= 0);
                CHECK(fchdir(b) == 0 && open("fchdir", O_RDONLY) >= 0);
                CHECK(open("/proc/self/cwd/cwd", O_RDONLY) >= 0);
                sprintf(path, "/dev/fd/%d/fd", a);
                CHECK(open(path, O_RDONLY) >= 0);
            }
            """;
        string[] names = ["a/at", "a/chdir", "a/fd", "b/cwd", "b/fchdir"];
        using var repo = ScriptedTask.Create("walk", [.. names, "a/fchdir", "b/at"]).CompileC("walk", Source);

        repo.RunObserved();
        Assert.Equal(names, repo.ListDataRead());
    }

    [Fact]
    public void Each_of_many_threads_is_seen()
    {
        const string Source = """
            static void *work(void *number) {
                char path[64];
                sprintf(path, "../data/%02ld", (long)number);
                for (int i = 0; i < 50; i++)
                    CHECK(close(open(path, O_RDONLY)) == 0);
                return 0;
            }
            int main(void) {
                pthread_t threads[64];
                for (long i = 0; i < 64; i++)
                    CHECK(pthread_create(&threads[i], 0, work, (void *)i) == 0);

                // The others go on without the first thread.
                pthread_exit(0);
            }
            """;
        string[] names = [.. Enumerable.Range(0, 64).Select(number => $"{number:00}")];
        using var repo = ScriptedTask.Create("threads", names).CompileC("threads", Source);

        repo.RunObserved();
        Assert.Equal(names, repo.ListDataRead());
    }

    [Fact]
    public void Io_uring_is_missing()
    {
        const string Source = """
            int main(void) {
                long parameters[32] = {0};
                CHECK(syscall(SYS_io_uring_setup, 1, parameters) < 0);
                printf("%d", errno == ENOSYS);
            }
            """;
        using var repo = ScriptedTask.Create("ring").CompileC("ring", Source);

        Assert.Equal("1", repo.RunObserved());
    }

    [Fact]
    public void A_file_that_gets_its_name_after_it_was_written_is_restored()
    {
        const string Source = """
            int main(void) {
                char path[64];
                int file = open(".", O_TMPFILE | O_WRONLY, 0644);

                // Some file systems, such as that of an older container, have no unnamed files.
                if (file < 0)
                    file = open("scratch", O_CREAT | O_WRONLY, 0644);
                CHECK(write(file, "made", 4) == 4);
                sprintf(path, "/proc/self/fd/%d", file);
                CHECK(linkat(AT_FDCWD, path, AT_FDCWD, "out", AT_SYMLINK_FOLLOW) == 0);
            }
            """;
        using var repo = ScriptedTask.Create("unnamed").CompileC("unnamed", Source);

        repo.RunObserved();
        Assert.Equal(["p:t"], repo.Delete("p/out").Run("t").Hits);
        Assert.Equal("made", repo.Read("p/out"));
    }

    [Fact]
    public void A_task_may_use_a_path_that_is_too_long_for_pando_but_is_not_stored()
    {
        const string Source = """
            int main(void) {
                char name[251] = {0};
                memset(name, 'x', 250);
                CHECK(chdir(getenv("SANDBOX")) == 0);
                for (int i = 0; i < 18; i++)
                    CHECK(mkdir(name, 0755) == 0 && chdir(name) == 0);
                for (int i = 0; i < 18; i++)
                    CHECK(chdir("..") == 0 && rmdir(name) == 0);
            }
            """;
        using var repo = ScriptedTask.Create("deep").CompileC("deep", Source);

        repo.AssertNotStored("a path that is too long");
    }
}
