using System.Text;
using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Model.Tests.Actions;

public class ActionContextTests
{
    private readonly StringBuilder _log = new();

    [Theory]
    [InlineData(false, "")]
    [InlineData(true, "ran tool\n")]
    public void Captured_output_reaches_the_log_only_on_request(bool isShown, string expectedLog)
    {
        var captured = CreateContext().CaptureCommand(new Command(["tool"], "."), isShown);

        Assert.Equal(new CapturedOutput(ExitCode: 3, "ran tool\n"), captured);
        Assert.Equal(expectedLog, _log.ToString());
    }

    [Fact]
    public void Failing_logs_the_reason()
    {
        Assert.Equal(ActionResult.Failure, CreateContext().Fail("no luck\n\n"));
        Assert.Equal("no luck\n", _log.ToString());
    }

    private ActionContext CreateContext() =>
        new(bytes => _log.Append(Encoding.UTF8.GetString(bytes)), new PrintingExecutor(), CancellationToken.None);

    private sealed class PrintingExecutor : IExecutor
    {
        public ActionResult Execute(CommandWork work, ActionContext context)
        {
            context.WriteLine("ran tool");
            return new ActionResult(ExitCode: 3);
        }
    }
}
