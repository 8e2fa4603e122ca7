using Pando.Config.Syntax;
using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Tests.Common;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.Commands;

public class CommandListTests
{
    [Theory]
    [InlineData("""{"program": "ok"}, {"program": "ok"}""", 0, "ok|ok extra")]
    [InlineData("""{"program": "fail"}, {"program": "ok"}""", 3, "fail")]
    [InlineData("""{"program": "fail", "onFailure": "ignore"}, {"program": "ok"}""", 0, "fail|ok extra")]
    public void Steps_run_until_one_fails_and_the_last_gets_the_arguments(string steps, int exitCode, string commands)
    {
        var executor = new RecordingExecutor();
        var call = FakeWorkspace.CreateCall() with { Arguments = ["extra"] };

        var work = CreateAction(steps).CreateWork(call);
        var result = ActionContext.CreateSilent(executor, CancellationToken.None).Execute(work);

        Assert.Equal(exitCode, result.ExitCode);
        Assert.Equal(commands, string.Join('|', executor.Commands));
    }

    [Fact]
    public void The_operands_of_a_step_start_in_its_folder()
    {
        var action = CreateAction("""{"program": "gen", "arguments": ["a.txt"], "cwd": "sub"}""");

        Assert.Equal(
            ["sub/a.txt"],
            action.GetOperands(FakeWorkspace.CreateCall()).Where(ScriptOperandTests.IsNoProgramFile)
        );
    }

    private static TaskAction CreateAction(string steps)
    {
        var settings = new TaskSettings(
            JsonParser.Parse(new SourceFile("pando.json", $$"""{"commands": [{{steps}}]}"""))
        );
        var discovered = new DiscoveredProject(ProjectKinds.Custom, "app", WorkspacePath.Root, null);
        var factory = new ActionFactory(new ProgramResolver(new FakeDisk().OpenCheckout()));
        return factory.CreateAction(settings, new Project("app", discovered, ProjectSettings.None), _ => { })!;
    }

    /// <summary>Starts nothing. The program <c>fail</c> exits with 3, and any other with 0.</summary>
    private sealed class RecordingExecutor : IExecutor
    {
        public List<string> Commands { get; } = [];

        public ActionResult Execute(CommandWork work, ActionContext context)
        {
            var argv = work.Commands.Single().Argv;
            Commands.Add(string.Join(' ', argv));
            return new ActionResult(argv[0] == "fail" ? 3 : 0);
        }
    }
}
