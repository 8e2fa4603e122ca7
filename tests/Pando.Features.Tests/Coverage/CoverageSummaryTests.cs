using System.Text.RegularExpressions;
using Pando.Features.Coverage;
using Pando.Platform.Files;

namespace Pando.Features.Tests.Coverage;

public class CoverageSummaryTests
{
    [Theory]
    [InlineData("{}", "a 66.66 Ok", "b  Warn", " 66.66 Ok")]
    [InlineData("{threshold: 70}", "a 66.66 Error", "b  Error", " 66.66 Error")]
    [InlineData("{threshold: 70, allowFailure: true}", "a 66.66 Warn", "b  Warn", " 66.66 Warn")]
    [InlineData("{threshold: 70, projects: {a: {threshold: 60}}, exclude: [b]}", "a 66.66 Ok", " 66.66 Error")]
    public void Each_project_and_the_total_are_compared_with_the_thresholds(string settings, params string[] expected)
    {
        var repo = new FakeRepo("a:", "b:", "docs:").Write("b/b.js", "").Configure($"coverage: {settings}");
        using var workspace = repo.Open();
        var summary = new CoverageSummary(workspace, workspace.Projects);

        summary.Add(CreateHits("a/a.js", 1, 5, 0));
        summary.Add(CreateHits("a/a.test.js", 1, 1, 1));

        Assert.Equal(expected, summary.CreateRows().Select(row => $"{row.Project} {row.Percent} {row.Status}"));
    }

    [Fact]
    public void The_hits_of_two_reports_add_up()
    {
        var hits = CreateHits("a.js", 1, 0);

        hits.Add(CreateHits("a.js", 2, 0), _ => true);

        Assert.Equal("SF:a.js\nDA:1,3\nDA:2,0\nLF:2\nLH:1\nend_of_record\n", hits.ToLcov());
    }

    [Fact]
    public void Cobertura_has_a_package_for_each_project()
    {
        const string Rates = """line-rate="0.3333" branch-rate="0" complexity="0" """;
        const string Totals = """lines-covered="1" lines-valid="3" branches-covered="0" branches-valid="0" """;
        var expected = $"""
            <?xml version="1.0" encoding="utf-8"?>
            <coverage {Rates}{Totals}version="1.9">
              <sources>
                <source>/repo</source>
              </sources>
              <packages>
                <package name="app" {Rates.Trim()}>
                  <classes>
                    <class name="a.js" filename="a.js" {Rates.Trim()}>
                      <methods />
                      <lines>
                        <line number="1" hits="4" branch="false" />
                        <line number="2" hits="0" branch="false" />
                        <line number="3" hits="0" branch="false" />
                      </lines>
                    </class>
                  </classes>
                </package>
              </packages>
            </coverage>

            """;

        var xml = CreateHits("a.js", 4, 0, 0).ToCobertura("/repo", _ => "app");

        Assert.Equal(expected, Regex.Replace(xml, " timestamp=\"[0-9]+\"", ""));
    }

    private static LineHits CreateHits(string file, params long[] hitsFromLineOne)
    {
        var lines = hitsFromLineOne.Index().ToDictionary(line => line.Index + 1, line => line.Item);
        var hits = new LineHits();
        hits.Files[new WorkspacePath(file)] = new SortedDictionary<int, long>(lines);
        return hits;
    }
}
