using System.Text;
using System.Text.RegularExpressions;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Model.Tests.Tasks;

public class LogClassifierTests
{
    [Theory]
    [InlineData(0, "fine\n", null, null)]
    [InlineData(0, "warning: x\ndone\n", "it has warnings", false)]
    [InlineData(0, "offline\nonly warnings\n", null, null)]
    [InlineData(1, "warning: x\n", null, null)]
    [InlineData(1, "only warnings\n", "it has warnings", false)]
    [InlineData(1, "only warnings\noffline\n", "its service cannot be reached", true)]
    public void The_exit_code_decides_which_lines_count(int exitCode, string log, string? reason, bool? isSkip)
    {
        var classifier = LogClassifier.SkipWhenUnreachable(new Regex("offline")) with
        {
            IsWarningLine = line => line.StartsWith("warning:", StringComparison.Ordinal),
            OnlyWarningsPattern = new Regex("only warnings"),
        };
        using var output = new Spool();
        output.Append(Encoding.UTF8.GetBytes(log));

        var verdict = classifier.Classify(exitCode, output);

        Assert.Equal(reason, verdict?.Reason);
        Assert.Equal(isSkip, verdict?.IsSkip);
    }
}
