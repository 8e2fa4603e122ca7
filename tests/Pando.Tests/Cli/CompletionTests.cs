using Pando.Cli.Completions;

namespace Pando.Tests.Cli;

public class CompletionTests
{
    [Theory]
    [InlineData("pando r", "release rules run")]
    [InlineData("pando cache ", "clear info prune")]
    [InlineData("pando run --exc", "--exclude --exclude-tag")]
    [InlineData("pando graph --format m", "mermaid")]
    [InlineData("pando run --export ", "")]
    [InlineData("pando -C nowhere run ", "")]
    public void A_line_has_its_choices(string line, string choices) => Assert.Equal(choices, Complete(line));

    [Theory]
    [InlineData("pando list --kind ", "cargo custom dotnet go mix node python")]
    [InlineData("pando run -j ", "all infinite none")]
    [InlineData("pando run -c ", "Debug Release")]
    [InlineData("pando completions ", "bash fish pwsh zsh")]
    public void A_value_is_one_of_those_that_its_flag_or_argument_takes(string line, string choices) =>
        Assert.Equal(choices, Complete(line));

    [Theory]
    [InlineData("pando run --color=a", "--color=always --color=auto")]
    [InlineData("pando list --kind go,n", "go,node")]
    public void What_is_typed_before_an_equals_sign_or_a_comma_stays(string line, string choices) =>
        Assert.Equal(choices, Complete(line));

    [Fact]
    public void Only_the_last_command_of_the_line_counts() => Assert.Equal("list", Complete("cd x && pando li"));

    [Theory]
    [InlineData("pando list --str")]
    [InlineData("pando run -- --f")]
    public void A_hidden_flag_or_an_argument_of_the_task_is_not_offered(string line) =>
        Assert.Equal("", Complete(line));

    private static string Complete(string line) => string.Join(' ', new Completion(line).GetChoices());
}
