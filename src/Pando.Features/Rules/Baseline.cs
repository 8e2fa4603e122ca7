using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>A violation as a baseline knows it: by no line, so that editing a manifest does not make it new.</summary>
internal sealed record Violation(string Rule, string? Project, string Subject)
{
    public static Violation Of(RuleOutcome outcome, Finding finding) =>
        new(outcome.Entry.Name, finding.Project?.Name, finding.Subject);
}

/// <summary>The violations that a workspace had on one day, and is let off.</summary>
internal sealed class Baseline(IReadOnlyList<Violation> violations)
{
    private const int Version = 1;

    public static readonly Baseline Empty = new([]);

    public IReadOnlyList<Violation> Violations => violations;

    /// <exception cref="UsageException">The file is missing, or is no baseline.</exception>
    public static Baseline Read(string file)
    {
        const string Advice = "Write one with 'pando rules --write-baseline FILE'.";
        try
        {
            using var json = TextFile.ParseJson(
                Disk.TryRead(file) ?? throw new UsageException($"there is no baseline at {file}. {Advice}")
            );
            if (json.RootElement.Get("version").GetInt32() > Version)
                throw new UsageException($"the baseline {file} was written by a later pando. Upgrade this one.");
            return new([
                .. json
                    .RootElement.Get("violations")
                    .EnumerateArray()
                    .Select(one => new Violation(
                        one.Get("rule").GetString()!,
                        one.Get("project").Text,
                        one.Get("subject").GetString()!
                    )),
            ]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            throw new UsageException(
                $"{file}{(error is JsonException json ? $":{json.LineNumber + 1}" : "")}: this is no baseline. {Advice}"
            );
        }
    }

    /// <summary>Today's violations, with the earlier ones that this run had no say in.</summary>
    public Baseline Updated(List<RuleOutcome> outcomes, Func<Violation, bool> wasJudged) =>
        new([
            .. violations
                .Where(violation => !wasJudged(violation))
                .Concat(
                    outcomes.SelectMany(outcome =>
                        outcome
                            .Findings.Where(finding => finding is { Status: RuleStatus.Error, IsBreakdown: false })
                            .Select(finding => Violation.Of(outcome, finding))
                    )
                )
                .OrderBy(violation => violation.Rule, StringComparer.Ordinal)
                .ThenBy(violation => violation.Project, StringComparer.Ordinal)
                .ThenBy(violation => violation.Subject, StringComparer.Ordinal),
        ]);

    /// <summary>Turns each violation that it has into a warning, as often as it has it. Returns those that were looked for and are gone.</summary>
    public List<Violation> Excuse(List<RuleOutcome> outcomes, Func<Violation, bool> wasJudged)
    {
        var left = violations.CountBy(violation => violation).ToDictionary();
        foreach (var outcome in left.Count == 0 ? [] : outcomes)
        {
            for (var i = 0; i < outcome.Findings.Count; i++)
            {
                var (finding, violation) = (outcome.Findings[i], Violation.Of(outcome, outcome.Findings[i]));
                if (
                    finding is not { Status: RuleStatus.Error or RuleStatus.Warn, IsBreakdown: false }
                    || left.GetValueOrDefault(violation) == 0
                )
                {
                    continue;
                }
                left[violation]--;
                outcome.Findings[i] = finding with { Status = RuleStatus.Warn, IsKnown = true };
            }
        }

        return [.. left.Where(pair => pair.Value > 0 && wasJudged(pair.Key)).Select(pair => pair.Key)];
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        Write(json, "violations", violations);
        json.WriteEndObject();
    }

    public static void Write(Utf8JsonWriter json, string name, IEnumerable<Violation> some) =>
        json.WriteObjects(name, some, violation =>
        {
            json.WriteString("rule", violation.Rule);
            json.WriteString("project", violation.Project);
            json.WriteString("subject", violation.Subject);
        });
}
