using Pando.Features.Rules;
using Pando.Platform;

namespace Pando.Features.Tests.Rules;

public class RuleSetTests
{
    private const string NeedsTeam = "use: required-tag-scope, options: {scope: team}";

    [Fact]
    public void Ignore_leaves_a_project_out_and_allowFailure_makes_its_violation_a_warning() =>
        Assert.Equal(
            ["Warn b: it has no tag that starts with team:", "Error c: it has no tag that starts with team:"],
            new FakeRepo("a:", "b:", "c:").FindProblems($"{{{NeedsTeam}, ignore: [a], allowFailure: [b]}}")
        );

    [Fact]
    public void A_default_rule_can_be_turned_off() =>
        Assert.Empty(new FakeRepo("a: b", "b: a").FindProblems("{use: no-cycles, enabled: false}"));

    [Theory]
    [InlineData("teams")]
    [InlineData("required-tag-scope")]
    [InlineData("#2")]
    public void A_rule_is_chosen_by_its_id_name_or_number(string name)
    {
        using var workspace = new FakeRepo("a:").Configure($"rules: [no-cycles, {{{NeedsTeam}, id: teams}}]").Open();

        Assert.Equal("teams", Assert.Single(RuleSet.Read(workspace, [name]).Entries).Name);
    }

    [Theory]
    [InlineData("no-cycle", "there is no built-in rule 'no-cycle'.")]
    [InlineData("{use: no-cycles, id: x}, {use: no-cycles, id: x}", "the id 'x' is already taken, on line 1.")]
    [InlineData("{use: layers, options: {order: [a, a]}}", "'a' is in the order twice.")]
    [InlineData("{use: property, options: {name: x}}", "this rule asks nothing of x.")]
    public void A_mistake_in_the_rules_is_an_error(string rules, string expected)
    {
        var error = Assert.Throws<UsageException>(() => new FakeRepo("a:").FindProblems(rules));

        Assert.Contains(expected, error.Message);
    }
}
