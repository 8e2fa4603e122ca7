using Pando.Features.Coverage;

namespace Pando.Features.Tests.Coverage;

public class V8ReportTests
{
    private const string Source = "a();\r\n// note\r\nif (b) {\r\n  c();\r\n}\r\n/* more\r\nnotes */\r\nd();\r\n";

    [Fact]
    public void A_line_has_the_count_of_the_narrowest_range_around_its_start()
    {
        var lines = V8Report.Parse(CreateReport(Source.Length), _ => Source);

        Assert.Equal(["1=2", "3=2", "4=0", "8=2"], lines.Select(line => $"{line.Number}={line.Hits}"));
    }

    [Fact]
    public void A_script_of_another_length_than_its_file_is_left_out() =>
        Assert.Empty(V8Report.Parse(CreateReport(Source.Length + 2), _ => Source));

    [Fact]
    public void Half_a_report_has_no_lines() =>
        Assert.Empty(V8Report.Parse(CreateReport(Source.Length)[..^5], _ => Source));

    private static string CreateReport(int scriptLength) =>
        $$"""
            {"result": [{"url": "file:///a.js", "functions": [{"ranges": [
              {"startOffset": {{Source.IndexOf('{')}}, "endOffset": {{Source.IndexOf('}')}}, "count": 0},
              {"startOffset": 0, "endOffset": {{scriptLength}}, "count": 2}
            ]}]}]}
            """;
}
