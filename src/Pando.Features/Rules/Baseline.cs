using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>
/// A recorded list of rule violations that are tolerated, so that only new ones fail a run. A run may cover only some
/// rules and projects, so <c>wasEvaluated</c> tells the methods whether it looked for a given violation.
/// </summary>
/// <remarks>
/// A run gives an outcome for each rule, with that rule's findings. A violation is a finding as the file records it:
/// <c>{ "version": 1, "violations": [{ "rule": "…", "project": "…", "subject": "…" }] }</c>.
/// </remarks>
internal sealed class Baseline(IReadOnlyList<Violation> violations)
{
    private const int FormatVersion = 1;
    private const string Advice = "Write one with 'pando rules --write-baseline FILE'.";

    public static readonly Baseline Empty = new([]);

    public IReadOnlyList<Violation> Violations => violations;

    /// <exception cref="UsageException">The file is missing, or is not a baseline.</exception>
    public static Baseline Read(string file)
    {
        var content = Disk.TryRead(file) ?? throw new UsageException($"there is no baseline at {file}. {Advice}");
        return Parse(content, file);
    }

    /// <param name="content">The bytes of the file.</param>
    /// <param name="file">What to call the file in an error.</param>
    /// <exception cref="UsageException">The content is not a baseline, or is one of a later format.</exception>
    public static Baseline Parse(byte[] content, string file)
    {
        try
        {
            using var json = TextFile.ParseJson(content);
            if (json.RootElement.Get("version").GetInt32() > FormatVersion)
                throw new UsageException($"the baseline {file} was written by a later pando. Upgrade this one.");

            var items = json.RootElement.Get("violations").EnumerateArray();
            return new Baseline([.. items.Select(ParseViolation)]);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or FormatException)
        {
            var location = error is JsonException syntaxError ? $"{file}:{syntaxError.LineNumber + 1}" : file;
            throw new UsageException($"{location}: this is no baseline. {Advice}");
        }
    }

    /// <summary>A new baseline with a run's violations, and the earlier ones that the run did not look for.</summary>
    public Baseline CreateUpdated(List<RuleOutcome> outcomes, Func<Violation, bool> wasEvaluated)
    {
        var updated = violations.Where(violation => !wasEvaluated(violation)).ToList();
        foreach (var outcome in outcomes)
        {
            foreach (var finding in outcome.Findings)
            {
                // A warning fails no run, so it needs no entry. A rule that could not be evaluated is never tolerated.
                if (finding is { Status: RuleStatus.Error, IsEvaluationError: false })
                    updated.Add(Violation.FromFinding(outcome, finding));
            }
        }

        var sorted = updated
            .OrderBy(violation => violation.Rule, StringComparer.Ordinal)
            .ThenBy(violation => violation.Project, StringComparer.Ordinal)
            .ThenBy(violation => violation.Subject, StringComparer.Ordinal);
        return new Baseline([.. sorted]);
    }

    /// <summary>Turns the listed violations into warnings, in place. One that is listed twice covers two.</summary>
    /// <returns>The listed violations that the run looked for and did not find.</returns>
    public List<Violation> Apply(List<RuleOutcome> outcomes, Func<Violation, bool> wasEvaluated)
    {
        if (violations.Count == 0)
            return [];

        var remainingCounts = violations.CountBy(violation => violation).ToDictionary();
        foreach (var outcome in outcomes)
            MarkListedFindings(outcome, remainingCounts);

        var notFound = remainingCounts.Where(pair => pair.Value > 0).Select(pair => pair.Key);
        return [.. notFound.Where(wasEvaluated)];
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteNumber("version", FormatVersion);
        WriteViolations(json, "violations", violations);
        json.WriteEndObject();
    }

    /// <summary>Writes violations as an array property, in the form that a baseline file has them.</summary>
    public static void WriteViolations(Utf8JsonWriter json, string propertyName, IEnumerable<Violation> items) =>
        json.WriteObjects(propertyName, items, violation =>
        {
            json.WriteString("rule", violation.Rule);
            json.WriteString("project", violation.Project);
            json.WriteString("subject", violation.Subject);
        });

    private static Violation ParseViolation(JsonElement item) =>
        new(item.Get("rule").GetString()!, item.Get("project").Text, item.Get("subject").GetString()!);

    private static void MarkListedFindings(RuleOutcome outcome, Dictionary<Violation, int> remainingCounts)
    {
        for (var i = 0; i < outcome.Findings.Count; i++)
        {
            // A listed violation may have become a warning since. It must still be matched, or it would seem fixed.
            var finding = outcome.Findings[i];
            if (finding is not { Status: RuleStatus.Error or RuleStatus.Warn, IsEvaluationError: false })
                continue;

            var violation = Violation.FromFinding(outcome, finding);
            if (remainingCounts.GetValueOrDefault(violation) == 0)
                continue;

            remainingCounts[violation]--;
            outcome.Findings[i] = finding with { Status = RuleStatus.Warn, IsInBaseline = true };
        }
    }
}
