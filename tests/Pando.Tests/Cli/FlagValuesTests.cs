using Pando.Cli.Flags;
using static Pando.Tests.Cli.CommandLines;

namespace Pando.Tests.Cli;

public class FlagValuesTests
{
    [Theory]
    [InlineData("run")]
    [InlineData("run -t a,b -t c", "a", "b", "c")]
    [InlineData("run -t a,,b,", "a", "b")]
    [InlineData("run -t {a,b},c", "{a,b}", "c")]
    public void A_list_is_split_at_the_commas_outside_braces(string line, params string[] expected) =>
        Assert.Equal(expected, Parse(line).GetList(TaskFlags.Task));

    [Fact]
    public void An_empty_list_is_an_error() =>
        Assert.Equal("--task was given an empty value.", CatchError(() => Parse("run -t ,").GetList(TaskFlags.Task)));

    [Fact]
    public void A_keyword_is_one_that_the_help_shows_in_any_case()
    {
        Assert.Equal("never", Parse("list --color Never").GetKeyword(GlobalFlags.Color));
        Assert.Null(Parse("list").GetKeyword(GlobalFlags.Color));
        Assert.Equal(
            "--color cannot be 'loud'. It takes auto, always, never.",
            CatchError(() => Parse("list --color Loud").GetKeyword(GlobalFlags.Color))
        );
    }

    [Fact]
    public void A_pair_is_split_at_its_first_equals_sign_and_the_last_for_a_name_wins()
    {
        var parsed = Parse("run --env-var A=1 --env-var B= --env-var A=x=y,z");

        var pairs = parsed.GetPairs(RunFlags.EnvVar, StringComparer.Ordinal);

        Assert.Equal(new Dictionary<string, string> { ["A"] = "x=y,z", ["B"] = "" }, pairs);
    }

    [Fact]
    public void A_pair_needs_a_name() =>
        Assert.Equal(
            "--env-var takes NAME=value, and was given '=x'.",
            CatchError(() => Parse("run --env-var =x").GetPairs(RunFlags.EnvVar, StringComparer.Ordinal))
        );
}
