using Pando.Platform.Files;

namespace Pando.Platform.Tests.Files;

public class WildcardTests
{
    [Theory]
    [InlineData("*a*b", "xaxab", true)]
    [InlineData("*a*b", "xaxba", false)]
    [InlineData("a**", "a", true)]
    [InlineData("?", "", false)]
    [InlineData("[]a]", "]", true)]
    [InlineData("[a-]", "-", true)]
    [InlineData("[^a-c]", "b", false)]
    [InlineData("[a*", "[abc", true)]
    public void A_shell_pattern_matches_one_name(string pattern, string name, bool expected) =>
        Assert.Equal(expected, Wildcard.Matches(pattern, name));

    [Fact]
    public void Each_syntax_has_its_own_special_characters()
    {
        Assert.True(Wildcard.Matches(@"\*", "*", WildcardSyntax.Git));
        Assert.False(Wildcard.Matches(@"\*", "a", WildcardSyntax.Git));
        Assert.False(Wildcard.Matches("[ab]", "a", WildcardSyntax.Simple));
        Assert.False(Wildcard.Matches("*.CS", "a.cs", WildcardSyntax.Simple));
        Assert.True(Wildcard.Matches("*.CS", "a.cs", WildcardSyntax.SimpleAnyCase));
    }

    [Theory]
    [InlineData("{a,b}{1,2}", "a1 a2 b1 b2")]
    [InlineData("a{,b{c,d}}", "a abc abd")]
    [InlineData("{a}{b,c}", "{a}b {a}c")]
    [InlineData("{a,b", "{a,b")]
    public void Braces_expand_from_left_to_right(string pattern, string expected) =>
        Assert.Equal(expected.Split(' '), Wildcard.ExpandBraces(pattern));

    [Fact]
    public void A_pattern_with_too_many_expansions_is_refused()
    {
        var pattern = string.Concat(Enumerable.Repeat("{a,b}", 40));

        var error = Assert.Throws<UsageException>(() => Wildcard.ExpandBraces(pattern));

        Assert.Equal(
            $"the pattern {pattern[..60]}… is longer than 4,096 characters, "
                + "or stands for more than 10,000 others, which is pando's limit.",
            error.Message
        );
    }
}
