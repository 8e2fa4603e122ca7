using static Pando.EndToEnd.Harness.Manifests;

namespace Pando.EndToEnd.Ecosystems;

/// <summary>The edges, inputs and tasks of Python projects.</summary>
public class PythonTests
{
    private const string Workspace =
        "-- pyproject.toml --\n[tool.uv.workspace]\nmembers = [\"packages/*\"]\nexclude = [\"packages/left\"]\n[tool.uv.sources]\nmy-core = {workspace = true}\n[tool.ruff]\nline-length = 100\n";

    [Fact]
    public void Members_and_paths_are_edges_under_any_spelling_of_their_names()
    {
        using var repo = new Repo(
            Workspace
                + Python("packages/My_Core")
                + Python("packages/left")
                + Python("packages/testing")
                + Python("far")
                + "-- far/uv.lock --\n"
                + Python(
                    "packages/api",
                    """ "my.core[fast] (>=0.1, <2) ; python_version > '3.9'", "Requests[socks] >= 2.31", "far" """,
                    """
                    [dependency-groups]
                    dev = ["testing", {include-group = "lint"}]
                    [tool.uv.sources]
                    far = [{path = "../../far", marker = "sys_platform == 'linux'"}]
                    testing = {workspace = true}
                    [tool.pando]
                    tags = ["web"]
                    """
                )
        );
        Assert.Equal(["My_Core", "api", "far", "testing"], repo.List());
        Assert.Equal(["api > My_Core", "api > far", "api > testing"], repo.Edges());
        Assert.Equal(
            """[{"name":"requests","version":"\u003E=2.31"}]""",
            repo.Projects("--tag", "web").Single()["packages"]!.ToJsonString()
        );
        Assert.Equal(["api"], repo.Sh("rm -r packages/My_Core").Affected());
    }

    [Fact]
    public void Poetry_paths_and_file_addresses_are_edges()
    {
        using var repo = new Repo(
            Python("lib")
                + Python("tools")
                + Python("hatched", """ "lib @ {root:uri}/../lib" """)
                + """
                -- app/pyproject.toml --
                [tool.poetry]
                name = "app"
                [tool.poetry.dependencies]
                python = "^3.11"
                Lib = {path = "../lib", develop = true}
                vendored = {path = "../wheels/vendored-1.0-py3-none-any.whl"}
                click = "^8.1"
                [tool.poetry.group.dev.dependencies]
                tools = {path = "..\\tools"}
                -- wheels/vendored-1.0-py3-none-any.whl --
                """
        );
        Assert.Equal(["app > lib", "app > tools", "hatched > lib"], repo.Edges());
        Assert.Equal(["app"], repo.AffectedBy("wheels/vendored-1.0-py3-none-any.whl"));
        File.WriteAllText(
            repo.PathOf("app/pyproject.toml"),
            repo.Read("app/pyproject.toml").ReplaceLineEndings("\r\n"),
            System.Text.Encoding.Unicode
        );
        Assert.Equal(["app > lib", "app > tools", "hatched > lib"], repo.Edges());
        Assert.Contains(
            "lib/pyproject.toml:2: this is not valid TOML",
            repo.Write("lib/pyproject.toml", "[project]\nname = = 1").Pando("list").Exits(0).Err
        );
    }

    [Fact]
    public void A_locked_package_affects_only_those_who_install_it()
    {
        using var repo = new Repo(
            Workspace
                + Python("packages/a", "\"requests[socks]\"")
                + Python("packages/b", "\"requests\"")
                + Python("packages/c")
                + """
                -- uv.lock --
                version = 1
                [[package]]
                name = "a"
                source = { editable = "packages/a" }
                dependencies = [{ name = "requests", extra = ["socks"] }]
                [[package]]
                name = "b"
                source = { editable = "packages/b" }
                dependencies = [{ name = "requests" }]
                [[package]]
                name = "pysocks"
                version = "1.7.1"
                [[package]]
                name = "requests"
                version = "2.31.0"
                [package.optional-dependencies]
                socks = [{ name = "pysocks" }]
                """
        );
        Assert.Equal(["a"], repo.AffectedBy("uv.lock", "1.7.1", "1.7.2"));
        Assert.Equal(["a", "b"], repo.AffectedBy("uv.lock", "2.31.0", "2.32.0"));
        Assert.Equal(["a", "b", "c"], repo.AffectedBy("pyproject.toml", "100", "120"));
        Assert.Empty(repo.AffectedBy("pyproject.toml", "\"packages/*\"", "\"packages/*\", \"more/*\""));
    }

    [Fact]
    public void With_no_manager_installed_tasks_go_through_Python_itself()
    {
        using var repo = new Repo(
            Ignored
                + Python("lib", more: "[tool.black]")
                + "-- lib/src/lib/__init__.py --\nONE=1\n"
                + Python(
                    "app",
                    "\"lib\"",
                    "[build-system]\nrequires = []\n[tool.uv.sources]\nlib = {path = \"../lib\"}"
                )
                + """
                -- app/tests/test_it.py --
                import unittest, lib
                class It(unittest.TestCase):
                    def test_one(self):
                        self.assertEqual(lib.ONE, 1)
                """
        ).Install("python3", "exec /usr/bin/python3 \"$@\"").KeepOnly("git", "python3", "black");
        Assert.Contains("Ran 1 test", repo.Run("test").OutputOf("app:test"));
        repo.Run("lib:format");
        repo.Replace("lib/src/lib/__init__.py", "ONE = 1", "ONE = 2").Run(1, "test", "--affected");
    }

    [Theory]
    [InlineData("test_it.py", "class TestPlain:\n    def test_it(self): assert False")]
    [InlineData("test_it.py", "def test_it(): assert False")]
    [InlineData("test_it.py", "async def test_it(): assert False")]
    [InlineData("test-it.py", "")]
    public void Pytest_runs_the_tests_that_unittest_would_pass_over(string name, string more)
    {
        using var repo = new Repo(
            Python("app") + $"-- app/{name} --\nimport unittest\nclass It(unittest.TestCase): pass\n{more}"
        );
        Assert.Equal("pytest", (string)repo.Run("test", "--dry-run")["app:test"]["argv"]![2]!);
    }

    [Fact]
    public void An_editable_address_is_an_edge_and_its_packages_are_imported_from_where_it_keeps_them()
    {
        using var repo = new Repo(
            Ignored
                + Python("app", more: "[tool.pdm.dev-dependencies]\ndev = [\"-e file:///${PROJECT_ROOT}/../b#egg=b\"]")
                + Python("b", more: "[tool.poetry]\npackages = [{include = \"b\", from = \"lib\"}]")
                + "-- b/lib/b/__init__.py --\n"
                + "-- app/test_it.py --\nimport unittest, b\nclass It(unittest.TestCase):\n    def test_it(self): pass"
        );
        Assert.Equal(["app > b"], repo.Edges());
        Assert.Contains("Ran 1 test", repo.Run("test").OutputOf("app:test"));
    }
}
