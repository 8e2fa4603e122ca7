using Pando.Ecosystems.Common;
using Pando.Ecosystems.Python;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Python;

public class PythonProjectTests
{
    private const string UnittestCode = "import unittest\nclass A(unittest.TestCase): pass";

    private readonly FakeDisk _disk = new();

    [Fact]
    public void Requirements_are_read_from_the_tables_of_every_tool()
    {
        _disk.Write("app/requirements.txt", "\uFEFFe==1\r\n# comment\r\n");

        var project = ReadProject(
            """
            project = { dependencies = ["a"], optional-dependencies = { x = ["b"] } }
            dependency-groups = { dev = ["c"] }
            build-system = { requires = ["only-for-building"] }
            [tool]
            pdm.dev-dependencies.test = ["d"]
            setuptools.dynamic.dependencies.file = "requirements.txt"
            poetry.dependencies = { python = "3", F = "^1" }
            """
        );

        Assert.Equal(["a", "b", "c", "d", "e", "f"], project.Dependencies.Requirements.Select(found => found.Name));
    }

    [Fact]
    public void A_member_of_a_uv_workspace_is_found_by_any_spelling_of_its_name()
    {
        var result = FakeWorkspace.Discover(
            """
            -- pyproject.toml --
            tool.uv.workspace = { members = ["*"], exclude = ["stray"] }
            -- app/pyproject.toml --
            project = { name = "app", dependencies = ["My_Lib", "stray>=1"] }
            -- lib/pyproject.toml --
            project = { name = "my.lib" }
            -- stray/pyproject.toml --
            project = { name = "stray" }
            """,
            context => new PythonEcosystem(context)
        );

        Assert.Equal(["lib/pyproject.toml"], result.GetProject("app").References.ToTexts());
        Assert.Equal([new PackageReference("stray", ">=1")], result.GetProject("app").Packages);
        Assert.Equal(
            ["pyproject.toml", "stray/pyproject.toml"],
            result.SkippedManifests.Select(other => other.Manifest).ToTexts()
        );
    }

    [Theory]
    [InlineData("", "ruff check")]
    [InlineData("[tool.poetry]", "poetry run ruff check")]
    [InlineData("[tool.uv]\n[dependency-groups]\ndev = ['ruff']", "uv run ruff check")]
    [InlineData("[tool.uv]\n[dependency-groups]\nlint = ['ruff']", "uv run --group=lint ruff check")]
    [InlineData("[tool.uv]\n[project.optional-dependencies]\nlint = ['ruff']", "uv run --extra=lint ruff check")]
    public void A_tool_runs_through_the_manager_that_the_project_uses(string manifest, string command) =>
        Assert.Equal(command, CreateEnvironment(manifest).CreateToolAction("ruff", "check").GetCommandLine());

    [Theory]
    [InlineData("", UnittestCode, "unittest discover --start-directory tests")]
    [InlineData("", UnittestCode + "\ndef test_plain(): pass", "pytest")]
    [InlineData("[tool.pytest]", UnittestCode, "pytest")]
    public void Unittest_is_chosen_only_if_it_would_run_every_test(string manifest, string code, string command)
    {
        var testFile = new WorkspacePath("app/tests/test_a.py");
        _disk.Write(testFile.Value, code);
        var environment = CreateEnvironment(manifest);

        var tests = new PythonTestSuite(_disk.OpenCheckout(), environment, () => [testFile]);

        Assert.Equal(command, string.Join(' ', tests.Command));
    }

    private PyProject ReadProject(string manifest)
    {
        var path = new WorkspacePath("app/pyproject.toml");
        _disk.Write(path.Value, manifest);
        return new PyProjectCache(_disk.Root).Read(path)!;
    }

    private PythonEnvironment CreateEnvironment(string manifest)
    {
        var project = ReadProject(manifest);
        var toolchain = new Toolchain("Python", [], []);
        var programs = new PythonPrograms("python3", HasUv: true, HasPoetry: true, toolchain, Problem: null);
        return new PythonEnvironment(_disk.OpenCheckout(), programs, project, workspace: null, () => []);
    }
}
