using Pando.Model.Inputs;

namespace Pando.Model.Tests.Inputs;

public class VariablePatternsTests
{
    [Theory]
    [InlineData("API_*", true)]
    [InlineData("API", false)]
    [InlineData("!*_KEY API_*", false)]
    [InlineData("!OTHER", false)]
    public void A_name_must_match_a_pattern_and_no_exclusion(string patterns, bool expected) =>
        Assert.Equal(expected, VariablePatterns.Matches(patterns.Split(' '), "API_KEY"));
}
