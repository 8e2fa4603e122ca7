using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Checks;

/// <summary>The built-in checks of Mix, Cargo, Go and Python projects, with the real tools.</summary>
public class ToolchainCheckTests
{
    [Fact]
    public void Mix_goes_on_after_a_warning_retries_only_failed_tests_and_fixes()
    {
        using var repo = new Repo(
            Ignored
                + Mix("app")
                + ExUnit("app", "File.exists?(\"../../mended\")")
                + """
                -- app/test/b_test.exs --
                defmodule BTest do
                  use ExUnit.Case
                  test "it", do: assert(A.one(0) == 1)
                end
                -- app/.formatter.exs --
                [inputs: ["lib/*.ex"]]
                -- app/mix.lock --
                %{"plug": {:hex, :plug, "1.15.0", "ee", [:mix], [], "hexpm", "ff"}}
                -- app/lib/a.ex --
                defmodule A do
                  def one(unused),   do: 1
                end
                """
        );
        repo.Env["GITHUB_ACTIONS"] = "true";
        var run = repo.Check(1);
        Assert.Equal(["compiler", "formatter", "tests", "unused-deps"], repo.Manifest("FAIL"));
        Assert.Equal(
            ("it has warnings", "it does not depend on credo"),
            (run.ReasonOf("app:compiler"), run.ReasonOf("app:linter"))
        );
        Assert.Contains("::warning file=app/lib/a.ex,line=2,", run.Outcome.Out);
        Assert.Equal("", repo.Git("status", "--porcelain"));

        repo.Write("../mended", "").Replace("app/lib/a.ex", "unused", "_");
        Assert.Contains("1 test, 0 failures", repo.Check(0, "--failed", "--fix").OutputOf("app:tests"));
        repo.Check(0);
        Assert.Empty(repo.Check(0).Misses);

        // Mix has no failure on record after this, and would pass.
        repo.Replace("app/test/b_test.exs", "== 1)", "== 1").Check(1, "--only", "ex_unit");
        repo.Check(1, "--failed");
        Assert.Equal(
            1,
            repo.Replace("app/lib/a.ex", "do: 1", "do: nothing()")
                .Check(1, "--except", "formatter")
                .Outcome.Count("** (CompileError)")
        );
        Assert.Contains("tests", repo.Manifest("SKIP"));
    }

    [Fact]
    public void An_umbrellas_tools_and_lockfile_are_checked_once_at_its_root()
    {
        const string InUmbrella = """lockfile: "../../mix.lock" """;
        using var repo = new Repo(
            MixGroup(".", """apps_path: "apps", deps: [{:credo, "~> 1.7"}, {:dialyxir, "~> 1.4"}]""")
                + Mix("apps/a", settings: InUmbrella)
                + Mix(
                    "apps/b",
                    string.Join(
                        ", ",
                        "sobelow ex_doc mix_audit doctor gettext"
                            .Split(' ')
                            .Select(name => $"{{:{name}, \">= 0.0.0\"}}")
                    ),
                    InUmbrella
                )
        );
        var run = repo.Check(0, "--dry-run", "--except", "compiler,rules");
        Assert.Equal(
            [
                "//:linter mix credo",
                "//:types mix dialyzer",
                "//:unused-deps mix deps.unlock --check-unused",
                "b:audit mix deps.audit",
                "b:docs mix docs",
                "b:doctor mix doctor",
                "b:gettext mix gettext.extract --check-up-to-date",
                "b:security mix sobelow --exit",
            ],
            run.IdsWhere("status", "planned").Select(id => $"{id} {run.CommandOf(id)}")
        );
        Assert.Equal(
            "/bin/sh -c mix credo --strict",
            repo.Write("pando.yaml", "checks: {credo: mix credo --strict}")
                .Check(0, "--dry-run", "--only", "credo", "-p", "a")
                .CommandOf("a:credo")
        );
        Assert.Empty(
            repo.Write("pando.yaml", "checks: {dialyzer: false}").Check(0, "--dry-run", "--only", "types").Ids
        );

        repo.Add(
            "-- .formatter.exs --\n[inputs: [\"mix.exs\"]]\n-- apps/a/.formatter.exs --\n[inputs: [\"*.exs\"]]\n-- apps/b/.formatter.exs --\n[inputs: [\"*.exs\"]]"
        );
        Assert.Equal(
            "mix format --check-formatted mix.exs",
            repo.Check(0, "--dry-run", "--only", "formatter").CommandOf("//:formatter")
        );
    }

    [Fact]
    public void A_crate_answers_for_its_own_warnings()
    {
        using var repo = new Repo(
            Ignored
                + "-- Cargo.toml --\n[workspace]\nresolver = \"2\"\nmembers = [\"low\", \"high\"]\n"
                + Crate("low", code: "fn unused() {}")
                + Crate(
                    "high",
                    "[dependencies]\nlow = {path = \"../low\"}",
                    "pub fn one()   -> i32 {\n    return 1;\n}"
                )
        );
        repo.Env["CARGO_TERM_QUIET"] = "true";
        Assert.Equal("", repo.Check(1).Outcome.Err);
        Assert.Equal(["high:formatter", "high:linter", "low:compiler", "low:linter"], repo.Manifest("FAIL"));
        repo.Write("low/src/lib.rs", "pub fn used() {}\n").Check(0, "--fix");
        repo.Check(0);
        Assert.Empty(repo.Commit().Check(0).Misses);

        Assert.Equal(
            1,
            repo.Write("low/src/lib.rs", "pub fn used() -> Nothing {}\n").Check(1).Outcome.Count("cannot find type")
        );
        repo.Reset().Replace("low/Cargo.toml", "0.1.0", "0.2.0").Commit().Check(1, "--only", "tests");
        Assert.Equal("", repo.Git("status", "--porcelain"));
        repo.Install("cargo-audit", "echo \"error: couldn't fetch advisory database: $*\"; exit 1");
        Assert.Equal("its service cannot be reached", repo.Check(0, "--only", "cargo-audit").ReasonOf("//:audit"));
    }

    [Fact]
    public void Go_is_formatted_vetted_and_tidied_without_a_file_changing()
    {
        using var repo = new Repo(
            GoModule("lib")
                + "-- lib/testdata/bad.go --\nnot Go\n"
                + GoModule(
                    "app",
                    "\nrequire example.test/lib v0.0.0\n\nreplace example.test/lib => ../lib",
                    "import \"fmt\"\n\nfunc One()   { fmt.Printf(\"%d\", \"one\") }"
                )
        );
        var run = repo.Check(1, "--except", "tests");
        Assert.Equal(
            ["example.test/app:formatter", "example.test/app:linter", "example.test/app:unused-deps"],
            repo.Manifest("FAIL")
        );
        Assert.Contains("go.mod: - require example.test/lib v0.0.0", run.OutputOf("example.test/app:unused-deps"));
        Assert.Equal("", repo.Git("status", "--porcelain"));
        repo.Replace("app/a.go", "\"one\"", "1").Check(0, "--fix");
        repo.Check(0);
        Assert.Empty(repo.Check(0).Misses);
        Assert.Equal(
            "./...\n",
            repo.Install("govulncheck", "echo \"$@\"")
                .Check(0, "--only", "govulncheck")
                .OutputOf("example.test/lib:audit")
        );
    }

    [Fact]
    public void Python_uses_the_tools_that_its_manifests_name()
    {
        using var repo = new Repo(
            Ignored
                + "-- pyproject.toml --\n[tool.mypy]\ndisallow_untyped_defs = true\n"
                + Python("a", "\"bandit\"", "[tool.black]")
                + "-- a/testbed.py --\ndef one(text):\n    return   eval(text)\n"
                + Python("b", "\"ruff\"")
        );
        repo.Check(1, "-p", "a");
        Assert.Equal(["a:formatter", "a:security", "a:types"], repo.Manifest("FAIL"));
        repo.Write("a/testbed.py", "def one(text: str) -> str:\n    return   text\n").Check(0, "-p", "a", "--fix");
        repo.Check(0, "-p", "a");

        repo.InstallPythonTools("ruff")
            .Write("pyproject.toml", "[tool.pyright]\n[tool.ruff]\nfix = true")
            .Write("b/lib.py", "import os\n\nONE:   int = 'one'\n")
            .Commit()
            .Check(1, "-p", "b");
        Assert.Equal(["b:formatter", "b:linter", "b:types"], repo.Manifest("FAIL"));
        Assert.Equal("", repo.Git("status", "--porcelain"));
        repo.Replace("b/lib.py", "'one'", "1").Check(0, "-p", "b", "--fix");
        repo.Check(0, "-p", "b");
    }
}
