using Pando.Cli;

namespace Pando.Tests.Cli;

/// <summary>Command lines that are answered or refused before a workspace is opened.</summary>
public class CommandLineTests
{
    [Theory]
    [InlineData("list -p ,", "empty value")]
    [InlineData("list --solution absent.sln", "no solution at")]
    [InlineData("list --partitions 2 --partition 3", "from 1 to 2")]
    [InlineData("list -p", "-p")]
    [InlineData("list extra", "unexpected argument 'extra'")]
    [InlineData("list -- x", "takes nothing after --")]
    [InlineData("lst", "Did you mean 'list'?")]
    [InlineData("cache", "info, prune, clear")]
    [InlineData("run build --forse", "Did you mean '--force'?")]
    [InlineData("init --dry-run", "'--dry-run'. See")]
    [InlineData("run build --output loud", "grouped, prefixed, errors")]
    [InlineData("exec", "after --")]
    public void Wrong_usage_is_exit_2_with_what_to_do(string line, string expected)
    {
        var recorded = new RecordedScreen();

        var exitCode = CommandLine.Run(line.Split(' '), recorded.Screen);

        Assert.Equal(2, exitCode);
        Assert.Equal("", recorded.Output);
        Assert.DoesNotContain("pando has a bug", recorded.Error);
        Assert.Single(recorded.Error.Split('\n'), text => text.StartsWith("error: ", StringComparison.Ordinal));
        Assert.Contains(expected, recorded.Error);
    }
}
