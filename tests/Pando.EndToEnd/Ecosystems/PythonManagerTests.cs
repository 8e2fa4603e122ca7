using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Ecosystems;

/// <summary>Python tasks that run through real uv and Poetry.</summary>
public class PythonManagerTests
{
    private const string Ignores = Ignored + ".venv/\n";
    private const string UvBuild =
        "requires-python = \">=3.9\"\n[build-system]\nrequires = [\"uv_build\"]\nbuild-backend = \"uv_build\"\n";
    private const string Test =
        "import unittest, lib\nclass It(unittest.TestCase):\n    def test_one(self):\n"
        + "        self.assertEqual(lib.ONE, 1)\n";

    [Fact]
    public void Uv_tests_and_bundles_a_member_and_a_check_leaves_its_lockfile_alone()
    {
        using var repo = UvWorkspace();
        Assert.Contains("Ran 1 test", repo.Check(0, "--only", "tests").OutputOf("app:tests"));
        Assert.Empty(repo.Check(0, "--only", "tests").Misses);
        repo.Run("build");
        repo.Write("pando.yaml", "releases: {version: 0.1.0, sets: {all: {projects: all}}}")
            .Pando("release", "all")
            .Exits(0);
        Assert.True(repo.Has("dist/all-0.1.0/app/app-0.1.0-py3-none-any.whl"));
        Assert.Contains(
            "2 != 1",
            repo.Reset()
                .Replace("packages/lib/src/lib/__init__.py", "1", "2 ")
                .Check(1, "--only", "tests")
                .OutputOf("app:tests")
        );

        repo.Reset().Replace("packages/lib/pyproject.toml", "0.1.0", "0.2.0").Commit().Check(1, "--only", "tests");
        repo.Env["UV_FROZEN"] = "1";
        repo.Check(0, "--only", "tests");
        Assert.Equal("", repo.Git("status", "--porcelain"));
    }

    [Theory]
    [InlineData("[dependency-groups]\ndev = [\"ruff==1\"]", "")]
    [InlineData("[dependency-groups]\nlint = [\"ruff==1\"]", "")]
    [InlineData("", "[dependency-groups]\nlint = [\"ruff==1\"]")]
    [InlineData("", "[project.optional-dependencies]\nlint = [\"ruff==1\"]")]
    public void Uv_runs_the_locked_version_of_a_tool_wherever_it_is_required(string atRoot, string inMember)
    {
        using var repo = UvWorkspace(atRoot, inMember).InstallPythonTools("ruff");
        string Linted() => repo.Check(0, "--only", "linter", "-p", "app").OutputOf("app:linter");
        Assert.Contains("linted by 1", Linted());
        Assert.Empty(repo.Check(0, "--only", "linter", "-p", "app").Misses);
        repo.Replace(atRoot == "" ? "packages/app/pyproject.toml" : "pyproject.toml", "ruff==1", "ruff==2")
            .Sh("uv lock");
        Assert.Contains("linted by 2", Linted());
    }

    [Fact]
    public void A_tool_from_the_path_is_not_cached()
    {
        using var repo = UvWorkspace("[tool.ruff]").InstallPythonTools("ruff");
        repo.Check(0, "--only", "linter", "-p", "lib");
        Assert.Contains(
            "a newer one",
            repo.Sh("rm ../bin/ruff")
                .Install("ruff", "echo a newer one; exit 1")
                .Check(1, "--only", "linter", "-p", "lib")
                .OutputOf("lib:linter")
        );
    }

    [Fact]
    public void Poetry_tests_with_what_is_installed_now_and_bundles()
    {
        const string Poetry =
            "requires-python = \">=3.9\"\n[build-system]\nrequires = [\"poetry-core\"]\n"
            + "build-backend = \"poetry.core.masonry.api\"\n[tool.poetry]\n";
        using var repo = new Repo(
            Ignores
                + Python("lib", more: Poetry)
                + "-- lib/src/lib/__init__.py --\nONE = 1\n-- lib/test_it.py --\n"
                + Test
                + "-- pando.yaml --\nreleases: {version: 0.1.0, sets: {all: {projects: all}}}"
        ).InstallPythonTools("poetry");
        repo.Sh("cd lib && poetry install").Commit();
        Assert.Contains("Ran 1 test", repo.Check(0, "--only", "tests").OutputOf("lib:tests"));
        repo.Run("build");
        repo.Pando("release", "all").Exits(0);
        Assert.True(repo.Has("dist/all-0.1.0/lib/lib-0.1.0-py3-none-any.whl"));
        Assert.Contains(
            "No module named 'lib'",
            repo.Sh("cd lib && poetry env remove --all").Check(1, "--only", "tests").OutputOf("lib:tests")
        );
    }

    /// <summary>Its index is a folder with two versions of a tool that says which it is.</summary>
    private static Repo UvWorkspace(string atRoot = "", string inMember = "")
    {
        var repo = new Repo(
            Ignores
                + Python("packages/lib", more: UvBuild)
                + Python("packages/app", "\"lib\"", UvBuild + inMember)
                + $"""
                -- packages/lib/src/lib/__init__.py --
                ONE = 1
                -- packages/app/src/app/__init__.py --
                -- packages/app/test_it.py --
                {Test}
                -- pyproject.toml --
                [tool.uv]
                no-index = true
                find-links = ["../wheels"]
                workspace.members = ["packages/*"]
                sources.lib.workspace = true
                {atRoot}
                """
        ).InstallPythonTools("uv");
        foreach (var version in new[] { "1", "2" })
        {
            repo.Add(
                    Python("../ruff", more: UvBuild + "[project.scripts]\nruff = \"ruff:main\"")
                        .Replace("0.1.0", version)
                        + $"-- ../ruff/src/ruff/__init__.py --\ndef main(): print('linted by {version}')"
                )
                .Sh("uv build --no-config --wheel --out-dir ../wheels ../ruff");
        }

        return repo.Sh("uv lock").Commit();
    }
}
