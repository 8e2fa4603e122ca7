using Pando.Ecosystems.Node;
using Pando.Model.Actions;

namespace Pando.Ecosystems.Tests.Node;

public class NodeCoverageTests
{
    [Theory]
    [InlineData("tsc && jest", "--coverage --coverageReporters=lcovonly --coverageDirectory=out")]
    [InlineData("npm run unit", "-- --coverage --coverageReporters=lcovonly --coverageDirectory=out")]
    [InlineData("pnpm unit", "--coverage --coverageReporters=lcovonly --coverageDirectory=out")]
    public void Jest_gets_its_options_through_the_last_command(string script, string arguments) =>
        Assert.Equal(arguments, string.Join(' ', CreateSetup(script).Arguments));

    [Fact]
    public void A_runner_that_arguments_cannot_reach_is_reported() =>
        Assert.Equal(
            "pando cannot give vitest its options through this script. Add a script 'coverage' that writes LCOV",
            CreateSetup("vitest run && echo done").MissingToolAdvice
        );

    [Fact]
    public void Node_measures_any_other_runner() =>
        Assert.Equal([new("NODE_V8_COVERAGE", "out")], CreateSetup("node --test").Variables);

    private static CoverageSetup CreateSetup(string testScript)
    {
        var scripts = new Dictionary<string, string> { ["test"] = testScript, ["unit"] = "jest" };
        return new NodeCoverage(scripts).CreateSetup(new BrokenAction("never run"), reportFolder: "out");
    }
}
