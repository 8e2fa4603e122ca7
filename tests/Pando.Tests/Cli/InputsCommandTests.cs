using System.Text.Json.Nodes;
using Pando.Cli;
using Pando.Cli.Commands;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Tests.Cli;

/// <summary>Runs the command on a real folder, whose state says that some tasks have been observed.</summary>
public sealed class InputsCommandTests : IDisposable
{
    private const string Config = """
        projects: {app: app, lib: lib}
        tasks:
          test: {command: x, cache: true, observe: required}
          docs: {command: x, scope: workspace}
        checks: {spelling: x}
        """;

    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("pando-test-");
    private RecordedScreen _screen = new();

    public InputsCommandTests()
    {
        _folder.CreateSubdirectory("app");
        _folder.CreateSubdirectory("lib");
        File.WriteAllText(GetPath("pando.yaml"), Config);
        File.WriteAllText(GetPath("rates.json"), "");
    }

    [Fact]
    public void With_nothing_observed_it_says_so_and_passes()
    {
        Assert.Equal(0, Run("--check"));
        Assert.Contains("No selected task has been observed", _screen.Output);
        Assert.Equal(0, Run("--write"));
        Assert.False(File.Exists(GetPath("pando.inputs.yaml")));
    }

    [Fact]
    public void Writing_mends_the_check_and_keeps_earlier_entries()
    {
        File.WriteAllText(GetPath("pando.inputs.yaml"), "version: 1\ntasks: {'gone:test': b, 'app:test': z}");
        Observe(new TaskId("app", "test"));

        Assert.Equal(1, Run("--check"));
        Assert.StartsWith("app:test\n  rates.json\n", _screen.Output);
        Assert.Contains("'pando inputs --write'", _screen.Error);

        Assert.Equal(0, Run("--write"));
        Assert.EndsWith(
            "version: 1\ntasks:\n  \"app:test\":\n    - \"rates.json\"\n    - \"z\"\n  \"gone:test\":\n    - \"b\"\n",
            File.ReadAllText(GetPath("pando.inputs.yaml"))
        );
        Assert.Equal(0, Run("--check"));
    }

    [Theory]
    [InlineData("--all", "//:docs, app:spelling (check), app:test, lib:test")]
    [InlineData("test", "app:test, lib:test")]
    [InlineData("lib:test docs", "//:docs, lib:test")]
    [InlineData("spelling", "app:spelling (check)")]
    [InlineData("app:spelling", "app:spelling (check)")]
    [InlineData("-p lib", "lib:test")]
    public void Names_and_flags_select_among_the_observed_tasks(string arguments, string expected)
    {
        Observe(new("app", "test"), new("lib", "test"), new("app", "spelling (check)"), new(null, "docs"));
        Observe(new("gone", "test"), new("app", "gone"));

        Assert.Equal(0, Run($"{arguments} --json"));

        var tasks = JsonNode.Parse(_screen.Output)!["tasks"]!.AsArray();
        Assert.Equal(expected, string.Join(", ", tasks.Select(task => task!["id"])));
    }

    [Theory]
    [InlineData("tset", "no project has a task 'tset'")]
    [InlineData("--write --check", "cannot go together")]
    public void A_mistake_is_an_error(string arguments, string expected) =>
        Assert.Contains(expected, Assert.Throws<UsageException>(() => Run(arguments)).Message);

    [Fact]
    public void The_observe_flag_overrides_a_tasks_key()
    {
        using var session = OpenSession("--observe off");
        var task = session.Workspace.Tasks.Find(new TaskId("app", "test"))!;

        Assert.Equal(ObserveMode.Off, session.Settings.GetObserveMode(task.Definition.Settings));
    }

    public void Dispose() => _folder.Delete(recursive: true);

    private string GetPath(string name) => Path.Join(_folder.FullName, name);

    private Session OpenSession(string arguments)
    {
        _screen = new RecordedScreen();
        var flags = CommandLines.Tree.Parse(["inputs", .. arguments.Split(' '), "-C", _folder.FullName]);
        return new Session(flags, trailingArguments: [], _screen.Screen, new Timeline());
    }

    private int Run(string arguments)
    {
        using var session = OpenSession(arguments);
        return InputsCommand.Define().Run!(session);
    }

    private void Observe(params TaskId[] tasks)
    {
        using var session = OpenSession("--all");
        foreach (var task in tasks)
            session.Workspace.ObservedFiles.Set(task, new TaskReads([new("rates.json")], [], []));
        session.Workspace.ObservedFiles.Save();
    }
}
