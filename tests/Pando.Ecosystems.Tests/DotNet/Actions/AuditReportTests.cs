using System.Text.Json;
using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Model.Actions;

namespace Pando.Ecosystems.Tests.DotNet.Actions;

public class AuditReportTests
{
    private readonly DotNetProject _app = new TestRepo().CreateProject("App");

    [Fact]
    public void A_vulnerability_is_reported_once_for_all_target_frameworks()
    {
        const string Framework = """
            {"transitivePackages": [
              {"id": "Json", "resolvedVersion": "1.0", "vulnerabilities": [{"severity": "High", "advisoryurl": "url"}]}
            ]}
            """;
        var path = JsonSerializer.Serialize(_app.Evaluation.Project);
        var report = $$"""
            A line before the report.
            {
              "sources": ["https://feed"],
              "projects": [{"path": {{path}}, "frameworks": [{{Framework}}, {{Framework}}]}]
            }
            """;

        var results = AuditReport.Parse(new CapturedOutput(0, report), [_app]);

        var expected = "Json 1.0, a transitive package, has a vulnerability of high severity: url";
        Assert.Equal([new CapturedOutput(1, expected)], results);
    }

    [Theory]
    [InlineData(1, " error: Response status code 503\r\n", "error: Response status code 503")]
    [InlineData(0, """{"sources": ["/feed"]}""", "its sources are folders, which know of no vulnerabilities.")]
    public void An_audit_that_reached_no_service_says_so(int exitCode, string text, string reason)
    {
        var results = AuditReport.Parse(new CapturedOutput(exitCode, text), [_app]);

        Assert.Equal([new CapturedOutput(1, $"No service answered: {reason}")], results);
    }

    [Theory]
    [InlineData("not JSON")]
    [InlineData("""{"problems": [{"level": "error"}]}""")]
    [InlineData("""{"sources": ["https://feed"], "projects": []}""")]
    public void A_report_that_does_not_cover_the_project_gives_no_result(string text) =>
        Assert.Null(AuditReport.Parse(new CapturedOutput(0, text), [_app]));

    [WindowsFact]
    public void A_report_on_one_project_counts_though_its_path_is_garbled()
    {
        const string Report = """{"sources": ["https://feed"], "projects": [{"path": "C:/Caf?/App.csproj"}]}""";

        Assert.Equal([new CapturedOutput(0, "")], AuditReport.Parse(new CapturedOutput(0, Report), [_app]));
        Assert.Null(AuditReport.Parse(new CapturedOutput(0, Report), [_app, _app]));
    }
}
