using System.Text.Json;
using Pando.Features.Coverage;
using Pando.Features.Rules;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>coverage</c> prints. The last row is the whole.</summary>
internal static class CoverageReport
{
    public static IEnumerable<string> Lines(List<CoverageRow> rows, Palette colours)
    {
        var table = new Table("", "PROJECT", "LINES", "COVERED", "THRESHOLD", "");
        foreach (var row in rows)
        {
            var remark =
                row.IsTooLow ? (row.MayFail ? "below the threshold, which is allowed" : "below the threshold")
                : row is { Status: CoverageStatus.Warn, Lines: > 0 } ? $"below {row.WarningThreshold} %"
                : "";
            table.Add(
                Mark(row.Status, colours),
                row.Project is null ? colours.Bold("All") : Palette.Printable(row.Project.Name),
                row.Lines == 0 ? "" : $"{row.Covered:N0} of {row.Lines:N0}",
                row.Percent is { } percent ? $"{Math.Floor(percent * 10) / 10, 5:0.0} %" : "no report",
                row.Threshold > 0 ? $"{row.Threshold} %" : "",
                row.Status == CoverageStatus.Error ? colours.Red(remark) : colours.Yellow(remark)
            );
        }

        return table.Lines(colours);
    }

    public static void WriteJson(Utf8JsonWriter json, List<CoverageRow> rows)
    {
        void WriteMembers(CoverageRow row)
        {
            json.WriteNumber("covered", row.Covered);
            json.WriteNumber("lines", row.Lines);
            if (row.Percent is { } percent)
                json.WriteNumber("percent", percent);
            else
                json.WriteNull("percent");
            json.WriteNumber("threshold", row.Threshold);
            json.WriteString("status", Phrases.Keyword(row.Status));
        }

        json.WriteStartObject();
        WriteMembers(rows[^1]);
        json.WriteObjects("projects", rows[..^1], row =>
        {
            json.WriteString("name", row.Project!.Name);
            WriteMembers(row);
        });
        json.WriteEndObject();
    }

    private static string Mark(CoverageStatus status, Palette colours) =>
        status switch
        {
            CoverageStatus.Ok => RuleReport.Mark(RuleStatus.Ok, colours),
            CoverageStatus.Warn => RuleReport.Mark(RuleStatus.Warn, colours),
            _ => RuleReport.Mark(RuleStatus.Error, colours),
        };
}
