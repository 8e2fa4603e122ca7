using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Observation;

/// <summary>Automatic caching of Go, Cargo and pytest, with no config.</summary>
public class LanguageToolTests
{
    private const string Data = """
        -- .gitignore --
        target/
        __pycache__/
        .pytest_cache/
        -- data/limit.txt --
        10
        -- data/unused.txt --
        No tool reads this.
        -- lib/testdata/name.txt --
        good

        """;

    private const string GoTests = """
        -- go.work --
        go 1.19

        use (
            ./lib
            ./other
        )
        -- lib/a_test.go --
        package lib

        import ("os"; "strings"; "testing")

        func expect(t *testing.T, file, want string) {
            if text, _ := os.ReadFile(file); !strings.HasPrefix(string(text), want) { t.Fatal(file) }
        }

        func TestFiles(t *testing.T) {
            expect(t, "testdata/name.txt", "good")
            expect(t, "../data/limit.txt", "10")
        }

        """;

    private const string CargoTests = """
        -- Cargo.toml --
        [workspace]
        resolver = "2"
        members = ["app", "lib", "other"]
        -- app/src/main.rs --
        fn main() { println!("{}", lib::one()); }
        -- lib/tests/files.rs --
        #[path = "../../shared/double.rs"]
        mod shared;

        #[test]
        fn files() {
            assert!(std::fs::read_to_string("testdata/name.txt").unwrap().starts_with("good"));
            assert!(std::fs::read_to_string("../data/limit.txt").unwrap().starts_with("10"));
            assert_eq!(shared::double(1), 2);
        }
        -- shared/double.rs --
        pub fn double(value: i32) -> i32 { value * 2 }

        """;

    private const string PythonTests = """
        -- lib/test_files.py --
        import pathlib, sys
        sys.path.append("../shared")
        from double import double

        def test_files():
            assert pathlib.Path("testdata/name.txt").read_text().startswith("good")
            assert pathlib.Path("../data/limit.txt").read_text().startswith("10")
            assert double(1) == 2
        -- shared/double.py --
        def double(value): return value * 2
        -- other/test_one.py --
        def test_one(): assert 1 == 1

        """;

    [Fact]
    public void Go_tasks_hit_until_a_file_that_they_used_changes()
    {
        using var repo = new Repo(Data + GoTests + GoModule("lib") + GoModule("other"));
        var runs = new AutomaticRuns(repo, "build", "test");
        Assert.Equal(4, runs.Run().Misses.Length);
        Assert.Multiple(
            () => AssertUnusedFilesDoNotCount(repo, runs),
            () =>
                AssertEditStaysInOther(repo, runs, "other/a.go", "example.test/other:build", "example.test/other:test"),
            () => AssertCaughtWithWarmCache(runs, "example.test/lib:test"),
            () => AssertCloneHits(repo, runs)
        );
    }

    [Fact]
    public void Cargo_tasks_hit_until_a_file_that_they_used_changes()
    {
        const string NoDocTests = "[lib]\ndoctest = false\n";
        var crates =
            Crate("lib", NoDocTests)
            + Crate("other", NoDocTests)
            + Crate("app", NoDocTests + "[dependencies]\nlib = {path = \"../lib\"}");
        using var repo = new Repo(Data + CargoTests + crates);
        repo.Sh("cargo generate-lockfile --offline").Commit();
        var runs = new AutomaticRuns(repo, "build", "test");
        Assert.Equal(3, new AutomaticRuns(repo, "build").Run().Misses.Length);
        Assert.Equal(3, new AutomaticRuns(repo, "test").Run().Misses.Length);
        Assert.Multiple(
            () => AssertUnusedFilesDoNotCount(repo, runs),
            () =>
            {
                repo.Delete("target");
                runs.AssertAllHit("With target deleted");
                Assert.Equal("1\n", repo.Exec(repo.PathOf("target/debug/app")).Out);
            },
            () => AssertEditStaysInOther(repo, runs, "other/src/lib.rs", "other:build", "other:test"),
            () => AssertCaughtWithWarmCache(runs, "lib:test"),
            () => runs.AssertCaught("lib:test", "shared/double.rs", "* 2", "* 3"),
            // A debug build holds the path of its checkout, so only the tests can be shared.
            () => AssertCloneHits(repo, new AutomaticRuns(repo, "test"))
        );
    }

    [Fact]
    public void Pytest_hits_until_a_file_that_it_used_changes()
    {
        using var repo = new Repo(Data + PythonTests + Python("lib") + Python("other"));
        repo.Env["PATH"] = $"{Artifacts.PythonTools}:{repo.Env["PATH"]}";
        repo.Env["PYTHONDONTWRITEBYTECODE"] = null;
        var runs = new AutomaticRuns(repo, "test");
        Assert.Equal(2, runs.Run().Misses.Length);
        Assert.Multiple(
            () => AssertUnusedFilesDoNotCount(repo, runs),
            () => AssertEditStaysInOther(repo, runs, "other/test_one.py", "other:test"),
            () => AssertCaughtWithWarmCache(runs, "lib:test"),
            // Python trusts its bytecode if the source has the same size and was changed in the same second.
            () => runs.AssertCaught("lib:test", "shared/double.py", "* 2", "* 30"),
            () => AssertCloneHits(repo, runs)
        );
    }

    /// <summary>These tools ask for the metadata of a README in the project, so it would not be unused.</summary>
    private static void AssertUnusedFilesDoNotCount(Repo repo, AutomaticRuns runs)
    {
        runs.AssertAllHit("In the second run");
        repo.Touch("data/unused.txt").Commit();
        runs.AssertAllHit("After a commit to a file that no tool reads");
    }

    private static void AssertEditStaysInOther(Repo repo, AutomaticRuns runs, string file, params string[] ids)
    {
        repo.Touch(file);
        runs.AssertOnlyTheseMiss($"After an edit to {file}", ids);
    }

    /// <summary>The forced run stores what the tool reads when it has nothing new to do.</summary>
    private static void AssertCaughtWithWarmCache(AutomaticRuns runs, string id)
    {
        runs.Run("--force");
        runs.AssertCaught(id, "data/limit.txt", "10", "11");
        runs.AssertCaught(id, "lib/testdata/name.txt", "good", "bad");
    }

    private static void AssertCloneHits(Repo repo, AutomaticRuns runs)
    {
        repo.Commit();
        runs.MoveToClone();
        runs.AssertAllHit("In a clone");
    }
}
