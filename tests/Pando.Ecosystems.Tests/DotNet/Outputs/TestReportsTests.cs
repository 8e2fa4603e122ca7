using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Outputs;

namespace Pando.Ecosystems.Tests.DotNet.Outputs;

public class TestReportsTests
{
    [Theory]
    [InlineData("CollectCoverage=false", null)]
    [InlineData("VSTestLogger=trx", "T/TestResults")]
    [InlineData("VSTestResultsDirectory=..\\reports", "reports")]
    [InlineData("VSTestLogger=junit%3BLogFilePath=../out/{assembly}.xml", "T/TestResults out/*.xml")]
    [InlineData("CollectCoverage=true", "T/TestResults T/coverage.?*")]
    [InlineData("VSTestResultsDirectory=.", "")]
    public void The_properties_of_VSTest_say_where_the_reports_go(string property, string? expected) =>
        Assert.Equal(expected, FindPatterns(new TestRepo(), "IsTestProject=true", property));

    [Theory]
    [InlineData("--report-trx", "T/bin/TestResults T/TestResults")]
    [InlineData("--results-directory=r --report-trx-filename a.trx", "T/r T/bin/r T/a*.trx")]
    public void The_arguments_of_a_test_program_say_where_the_reports_go(string arguments, string expected)
    {
        var patterns = FindPatterns(
            new TestRepo(),
            "IsTestingPlatformApplication=true",
            "OutDir=bin/",
            $"TestingPlatformCommandLineArguments={arguments}"
        );

        Assert.Equal(expected, patterns);
    }

    [Fact]
    public void A_folder_in_run_settings_starts_at_their_file()
    {
        using var repo = new TemporaryRepo();
        repo.Write("eng/all.runsettings", "\uFEFF<RunSettings>\r\n<ResultsDirectory>results</ResultsDirectory>");

        Assert.Equal("eng/results", FindPatterns(repo, "IsTestProject=true", "VSTestSetting=../eng/all.runsettings"));
    }

    private static string? FindPatterns(TestRepo repo, params string[] properties)
    {
        var project = repo.CreateProject("T", properties);
        var reports = TestReports.Find(repo.Root, project, new TestProject(project));
        return reports is null ? null : string.Join(' ', reports.WritableArea.Includes.Select(glob => glob.ToString()));
    }
}
