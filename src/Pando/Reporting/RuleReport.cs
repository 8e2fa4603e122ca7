using System.Text.Json;
using Pando.Features.Rules;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>rules</c> prints.</summary>
internal static class RuleReport
{
    /// <param name="run">The findings.</param>
    /// <param name="colours">For the stream that it goes to.</param>
    /// <param name="showsAll">Whether to show passes and skips, and what the baseline lets off.</param>
    public static IEnumerable<string> Lines(RuleRun run, Palette colours, bool showsAll)
    {
        var lines = new List<string>();
        foreach (
            var group in run.Outcomes.GroupBy(outcome => outcome.Entry.Group).OrderBy(group => group.Key is not null)
        )
        {
            lines.AddRange(group.Key is null ? [] : ["", colours.Bold(Palette.Printable(group.Key))]);
            foreach (var outcome in group)
            {
                lines.Add(
                    $"{Mark(outcome.Status, colours)} {colours.Bold(Palette.Printable(outcome.Entry.Title))}  {colours.Dim(Palette.Printable(outcome.Entry.Description ?? ""))}".TrimEnd()
                );
                lines.AddRange(
                    outcome
                        .Findings.Where(finding =>
                            showsAll || finding is { Status: RuleStatus.Error or RuleStatus.Warn, IsKnown: false }
                        )
                        .Select(finding => Line(finding, colours))
                );
            }
        }

        if (run.Gone is [_, ..] gone)
        {
            lines.AddRange([
                "",
                colours.Green("Gone since the baseline, which --write-baseline would bring up to date:"),
            ]);
            lines.AddRange(
                gone.Select(violation =>
                    Palette.Printable(
                        $"    {violation.Rule}: {(violation.Project is null ? "" : $"{violation.Project}: ")}{violation.Subject}"
                    )
                )
            );
        }

        return lines.SkipWhile(line => line == "").Concat(["", Counts(run, colours)]);
    }

    public static void WriteJson(Utf8JsonWriter json, RuleRun run)
    {
        json.WriteStartObject();
        json.WriteObjects(
            "results",
            run.Outcomes.SelectMany(outcome => outcome.Findings.Select(finding => (outcome.Entry, Finding: finding))),
            result =>
            {
                json.WriteString("rule", result.Entry.Name);
                json.WriteString("project", result.Finding.Project?.Name);
                json.WriteString("status", Phrases.Keyword(result.Finding.Status));
                json.WriteString("message", result.Finding.Message);
                json.WriteString("file", result.Finding.Spot?.File.Value);
                json.WriteNumber("line", result.Finding.Spot?.Line);
                if (result.Finding.IsKnown)
                    json.WriteBoolean("baseline", true);
            }
        );
        if (run.Gone is not null)
            Baseline.Write(json, "gone", run.Gone);
        json.WriteEndObject();
    }

    public static void Annotate(RuleRun run, GitHubOutput github, Checkout checkout)
    {
        foreach (var outcome in run.Outcomes)
        {
            foreach (
                var finding in outcome.Findings.Where(finding =>
                    finding is { Status: RuleStatus.Error or RuleStatus.Warn, IsKnown: false }
                )
            )
            {
                github.Annotate(
                    outcome.Entry.Name,
                    new(
                        finding.Spot is { } spot ? checkout.Root.Absolute(spot.File) : null,
                        finding.Spot?.Line ?? 0,
                        0,
                        finding.Status == RuleStatus.Error,
                        Sentence(finding)
                    )
                );
            }
        }
    }

    /// <summary>The message, after the project's name unless it starts with that.</summary>
    public static string Sentence(Finding finding) =>
        finding.Project is null || finding.Message.StartsWith($"{finding.Project} → ", StringComparison.Ordinal)
            ? finding.Message
            : $"{finding.Project}{(finding.Message == "" ? "" : ": ")}{finding.Message}";

    public static string Mark(RuleStatus status, Palette colours) =>
        status switch
        {
            RuleStatus.Ok => colours.Green("✓"),
            RuleStatus.Error => colours.Red("✗"),
            RuleStatus.Warn => colours.Yellow("!"),
            _ => colours.Dim("-"),
        };

    private static string Line(Finding finding, Palette colours) =>
        $"    {Mark(finding.Status, colours)} {Palette.Printable(Sentence(finding), keepLines: true).Replace("\n", "\n      | ")}"
        + colours.Dim(
            (finding.Spot is null ? "" : Palette.Printable($"  ({finding.Spot})"))
                + (finding.IsKnown ? "  in the baseline" : "")
        );

    private static string Counts(RuleRun run, Palette colours)
    {
        var findings = run.Outcomes.SelectMany(outcome => outcome.Findings).ToList();
        string Part(Func<int, string> words, Func<Finding, bool> which, Func<string, string> paint) =>
            findings.Count(which) is > 0 and var count ? paint(words(count)) : "";
        string[] parts =
        [
            Part(count => Phrases.Count(count, "violation"), finding => finding.Status == RuleStatus.Error, colours.Red)
                is [_, ..] errors
                ? errors
                : colours.Green(run.Gone is null ? "no violations" : "no new violations"),
            Part(
                count => Phrases.Count(count, "warning"),
                finding => finding is { Status: RuleStatus.Warn, IsKnown: false },
                colours.Yellow
            ),
            Part(count => $"{count:N0} in the baseline", finding => finding.IsKnown, colours.Dim),
            Part(count => $"{count:N0} skipped", finding => finding.Status == RuleStatus.Skip, colours.Dim),
        ];
        var projects = run.Outcomes.SelectMany(outcome => outcome.Judged).Distinct().Count();
        return $"{colours.Bold($"{Phrases.Count(run.Outcomes.Count, "rule")}, {Phrases.Count(projects, "project")}")}: {string.Join(", ", parts.Where(part => part != ""))}";
    }
}
