using System.Text;
using Pando.Features.Rules;
using Pando.Platform;

namespace Pando.Features.Tests.Rules;

public class BaselineTests
{
    private const string Rule = "required-dependencies";

    private readonly FakeRepo _repo = new FakeRepo("bad:", "good: log", "log:").Configure(
        "rules: [{use: required-dependencies, options: {names: [log]}}]"
    );

    [Fact]
    public void A_listed_violation_passes_and_a_fixed_one_is_reported()
    {
        using var workspace = _repo.Open();
        var run = RuleRepo.Evaluate(workspace);
        Assert.Equal(1, run.ExitCode);

        run.ApplyBaseline(new Baseline([new Violation(Rule, "bad", "log"), new Violation(Rule, "good", "log")]));

        Assert.Equal(0, run.ExitCode);
        Assert.Equal([new Violation(Rule, "good", "log")], run.FixedViolations);
    }

    [Fact]
    public void An_update_keeps_unselected_projects_and_drops_deleted_ones()
    {
        using var workspace = _repo.Open();
        var run = RuleRepo.Evaluate(workspace, "bad");
        var baseline = new Baseline([new Violation(Rule, "good", "log"), new Violation(Rule, "deleted", "log")]);

        var updated = baseline.CreateUpdated(run.Outcomes, run.WasEvaluated);

        Assert.Equal([new Violation(Rule, "bad", "log"), new Violation(Rule, "good", "log")], updated.Violations);
    }

    [Fact]
    public void The_text_of_a_violation_in_the_cache_key_stays_the_same() =>
        Assert.Equal("Violation { Rule = r, Project = p, Subject = s }", new Violation("r", "p", "s").ToString());

    [Fact]
    public void A_baseline_is_read_back_with_a_byte_order_mark_and_CRLF()
    {
        Violation[] violations = [new("r", null, "s"), new("r", "p", "t")];
        var json = Encoding.UTF8.GetString(JsonWriting.ToBytes(new Baseline(violations).Write));

        Assert.Equal(violations, Parse($"\uFEFF\r\n{json}\r\n").Violations);
    }

    [Theory]
    [InlineData("{\n!", "b.json:2: this is no baseline.")]
    [InlineData("{}", "b.json: this is no baseline.")]
    [InlineData("""{"version": 2}""", "the baseline b.json was written by a later pando.")]
    public void Other_content_is_refused(string text, string expected) =>
        Assert.StartsWith(expected, Assert.Throws<UsageException>(() => Parse(text)).Message);

    private static Baseline Parse(string text) => Baseline.Parse(Encoding.UTF8.GetBytes(text), "b.json");
}
