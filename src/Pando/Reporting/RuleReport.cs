using System.Text.Json;
using Pando.Features.Rules;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>
/// Reports the findings of <c>pando rules</c> as text, as JSON, or as GitHub annotations. A violation is new unless the
/// baseline, a file of tolerated violations, lists it. One that is listed has the status of a warning, never of an
/// error.
/// </summary>
internal static class RuleReport
{
    /// <param name="run">The findings.</param>
    /// <param name="colours">For the stream that it goes to.</param>
    /// <param name="showsPasses">Whether to show passes and skips, and the violations in the baseline.</param>
    public static IEnumerable<string> Format(RuleRun run, Palette colours, bool showsPasses)
    {
        var lines = new List<string>();

        // The rules that are in no group come first, with no heading.
        var groups = run.Outcomes.GroupBy(outcome => outcome.Entry.Group).OrderBy(group => group.Key is not null);
        foreach (var group in groups)
        {
            if (group.Key is not null)
                lines.AddRange(["", colours.Bold(Palette.MakePrintable(group.Key))]);
            foreach (var outcome in group)
                lines.AddRange(FormatOutcome(outcome, colours, showsPasses));
        }

        if (run.FixedViolations is { Count: > 0 })
        {
            lines.Add("");
            lines.Add(colours.Green("Gone since the baseline, which --write-baseline would bring up to date:"));
            foreach (var violation in run.FixedViolations)
            {
                var project = violation.Project is null ? "" : $"{violation.Project}: ";
                lines.Add(Palette.MakePrintable($"    {violation.Rule}: {project}{violation.Subject}"));
            }
        }

        return [.. lines.SkipWhile(line => line == ""), "", FormatCounts(run, colours)];
    }

    public static void WriteJson(Utf8JsonWriter json, RuleRun run)
    {
        json.WriteStartObject();
        json.WriteStartArray("results");
        foreach (var outcome in run.Outcomes)
        {
            foreach (var finding in outcome.Findings)
                WriteFinding(json, outcome.Entry.Name, finding);
        }

        json.WriteEndArray();
        if (run.FixedViolations is not null)
            Baseline.WriteViolations(json, "gone", run.FixedViolations);
        json.WriteEndObject();
    }

    public static void Annotate(RuleRun run, GitHubOutput github, Checkout checkout)
    {
        foreach (var outcome in run.Outcomes)
        {
            foreach (var finding in outcome.Findings.Where(IsNewViolation))
            {
                var file = finding.Location is null ? null : checkout.Root.ToAbsolute(finding.Location.File);
                var isError = finding.Status == RuleStatus.Error;
                var diagnostic = new Diagnostic(
                    file,
                    finding.Location?.Line ?? 0,
                    Column: 0,
                    isError,
                    FormatMessage(finding)
                );
                github.Annotate(outcome.Entry.Name, diagnostic);
            }
        }
    }

    /// <summary>The message, after the project's name unless it starts with that.</summary>
    public static string FormatMessage(Finding finding)
    {
        if (finding.Project is null || finding.Message.StartsWith($"{finding.Project} → ", StringComparison.Ordinal))
            return finding.Message;
        return finding.Message == "" ? $"{finding.Project}" : $"{finding.Project}: {finding.Message}";
    }

    private static bool IsNewViolation(Finding finding) => finding.IsViolation && !finding.IsInBaseline;

    private static void WriteFinding(Utf8JsonWriter json, string rule, Finding finding)
    {
        json.WriteStartObject();
        json.WriteString("rule", rule);
        json.WriteString("project", finding.Project?.Name);
        json.WriteString("status", Phrases.ToKeyword(finding.Status));
        json.WriteString("message", finding.Message);
        json.WriteString("file", finding.Location?.File.Value);
        json.WriteNumber("line", finding.Location?.Line);
        if (finding.IsInBaseline)
            json.WriteBoolean("baseline", true);
        json.WriteEndObject();
    }

    private static IEnumerable<string> FormatOutcome(RuleOutcome outcome, Palette colours, bool showsPasses)
    {
        var title = colours.Bold(Palette.MakePrintable(outcome.Entry.Title));
        var description = colours.Dim(Palette.MakePrintable(outcome.Entry.Description ?? ""));
        yield return $"{FormatMark(outcome.Status, colours)} {title}  {description}".TrimEnd();

        foreach (var finding in outcome.Findings.Where(finding => showsPasses || IsNewViolation(finding)))
            yield return FormatFinding(finding, colours);
    }

    private static string FormatFinding(Finding finding, Palette colours)
    {
        var message = Palette.MakePrintable(FormatMessage(finding), keepLines: true).Replace("\n", "\n      | ");
        var place = finding.Location is null ? "" : Palette.MakePrintable($"  ({finding.Location})");
        var remark = finding.IsInBaseline ? "  in the baseline" : "";
        return $"    {FormatMark(finding.Status, colours)} {message}{colours.Dim(place + remark)}";
    }

    private static string FormatMark(RuleStatus status, Palette colours) =>
        status switch
        {
            RuleStatus.Ok => colours.PassMark,
            RuleStatus.Error => colours.FailMark,
            RuleStatus.Warn => colours.WarningMark,
            _ => colours.SkipMark,
        };

    private static string FormatCounts(RuleRun run, Palette colours)
    {
        var findings = run.Outcomes.SelectMany(outcome => outcome.Findings).ToList();
        var errors = findings.Count(finding => finding.Status == RuleStatus.Error);
        var warnings = findings.Count(finding => finding.Status == RuleStatus.Warn && !finding.IsInBaseline);
        var inBaseline = findings.Count(finding => finding.IsInBaseline);
        var skipped = findings.Count(finding => finding.Status == RuleStatus.Skip);

        var parts = new List<string>();
        if (errors > 0)
            parts.Add(colours.Red(Phrases.FormatCount(errors, "violation")));
        else
            parts.Add(colours.Green(run.HasBaseline ? "no new violations" : "no violations"));
        if (warnings > 0)
            parts.Add(colours.Yellow(Phrases.FormatCount(warnings, "warning")));
        if (inBaseline > 0)
            parts.Add(colours.Dim($"{inBaseline:N0} in the baseline"));
        if (skipped > 0)
            parts.Add(colours.Dim($"{skipped:N0} skipped"));

        var projects = run.Outcomes.SelectMany(outcome => outcome.EvaluatedProjects).Distinct().Count();
        var totals = $"{Phrases.FormatCount(run.Outcomes.Count, "rule")}, {Phrases.FormatCount(projects, "project")}";
        return $"{colours.Bold(totals)}: {string.Join(", ", parts)}";
    }
}
