using System.Text.Json;
using Pando.Features.Coverage;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>coverage</c> prints. The last row is the total.</summary>
internal static class CoverageReport
{
    /// <param name="screen">Where to print.</param>
    /// <param name="rows">One for each project, and then the total.</param>
    /// <param name="followsRun">Whether the output of tests stands above.</param>
    public static void Show(Screen screen, List<CoverageRow> rows, bool followsRun)
    {
        var hasOnlyTotal = rows.Count == 1;
        if (hasOnlyTotal)
        {
            screen.WriteLine("No selected project has code to cover.");
            return;
        }

        var table = new Table("", "PROJECT", "LINES", "COVERED", "THRESHOLD", "");
        foreach (var row in rows)
            AddRow(table, row, screen.Colours);

        if (followsRun)
            screen.WriteLine();
        screen.WriteLines(table.Format(screen.Colours));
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
            json.WriteString("status", Phrases.ToKeyword(row.Status));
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

    private static void AddRow(Table table, CoverageRow row, Palette colours)
    {
        var name = row.Project is null ? colours.Bold("All") : Palette.MakePrintable(row.Project.Name);
        var lines = row.Lines == 0 ? "" : $"{row.Covered:N0} of {row.Lines:N0}";
        var threshold = row.Threshold > 0 ? $"{row.Threshold} %" : "";
        var remark = row.Status == CoverageStatus.Error ? colours.Red(GetRemark(row)) : colours.Yellow(GetRemark(row));
        table.Add(FormatMark(row.Status, colours), name, lines, FormatPercent(row), threshold, remark);
    }

    /// <summary>Rounded down, so that a figure below the threshold never reads as if it met it.</summary>
    private static string FormatPercent(CoverageRow row) =>
        row.Percent is { } percent ? $"{Math.Floor(percent * 10) / 10, 5:0.0} %" : "no report";

    private static string GetRemark(CoverageRow row)
    {
        if (row.IsBelowThreshold)
            return row.MayFail ? "below the threshold, which is allowed" : "below the threshold";
        return row.Status == CoverageStatus.Warn && row.Lines > 0 ? $"below {row.WarningThreshold} %" : "";
    }

    private static string FormatMark(CoverageStatus status, Palette colours) =>
        status switch
        {
            CoverageStatus.Ok => colours.PassMark,
            CoverageStatus.Warn => colours.WarningMark,
            _ => colours.FailMark,
        };
}
