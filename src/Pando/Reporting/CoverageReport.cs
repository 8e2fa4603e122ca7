using System.Text.Json;
using Pando.Coverage;
using Pando.Platform;
using Pando.Rules;

namespace Pando.Reporting;

/// <summary>What <c>coverage</c> prints. The last share is the whole.</summary>
internal static class CoverageReport
{
    public static IEnumerable<string> Lines(List<Share> shares, Palette colours)
    {
        var table = new Table("", "PROJECT", "LINES", "COVERED", "THRESHOLD", "");
        foreach (var share in shares)
        {
            var remark = share.IsTooLow ? (share.MayFail ? "below the threshold, which is allowed" : "below the threshold") : share is { Status: RuleStatus.Warn, Lines: > 0 } ? $"below {share.WarningThreshold} %" : "";
            table.Add(
                RuleReport.Mark(share.Status, colours),
                share.Project is null ? colours.Bold("All") : Palette.Printable(share.Project.Name),
                share.Lines == 0 ? "" : $"{share.Covered:N0} of {share.Lines:N0}",
                share.Percent is { } percent ? $"{Math.Floor(percent * 10) / 10,5:0.0} %" : "no report",
                share.Threshold > 0 ? $"{share.Threshold} %" : "",
                share.Status == RuleStatus.Error ? colours.Red(remark) : colours.Yellow(remark));
        }

        return table.Lines(colours);
    }

    public static void WriteJson(Utf8JsonWriter json, List<Share> shares)
    {
        void WriteMembers(Share share)
        {
            json.WriteNumber("covered", share.Covered);
            json.WriteNumber("lines", share.Lines);
            if (share.Percent is { } percent)
                json.WriteNumber("percent", percent);
            else
                json.WriteNull("percent");
            json.WriteNumber("threshold", share.Threshold);
            json.WriteString("status", Words.Keyword(share.Status));
        }

        json.WriteStartObject();
        WriteMembers(shares[^1]);
        json.WriteObjects("projects", shares[..^1], share =>
        {
            json.WriteString("name", share.Project!.Name);
            WriteMembers(share);
        });
        json.WriteEndObject();
    }
}
