using System.Text.Json;
using System.Text.Json.Nodes;
using Pando.Features.Rules;
using Pando.Platform;

namespace Pando.Reporting;

/// <summary>
/// Writes rule violations as SARIF 2.1.0, the format that GitHub's code scanning reads. Paths start at the top of the
/// repository, as it expects.
/// </summary>
internal static class Sarif
{
    public static void Write(Utf8JsonWriter json, RuleRun run, Checkout checkout)
    {
        // Entries that share a name are one rule in SARIF, which the first of them describes.
        var rules = run.Outcomes.Select(outcome => outcome.Entry).DistinctBy(entry => entry.Name).ToList();
        var results = new List<JsonNode>();
        foreach (var outcome in run.Outcomes)
        {
            var name = outcome.Entry.Name;
            var ruleIndex = rules.FindIndex(entry => entry.Name == name);
            foreach (var finding in outcome.Findings.Where(finding => finding.IsViolation))
            {
                var result = CreateResult(name, ruleIndex, finding, checkout);
                if (run.HasBaseline)
                    result["baselineState"] = finding.IsInBaseline ? "unchanged" : "new";
                results.Add(result);
            }
        }

        var driver = new JsonObject
        {
            ["name"] = "pando",
            ["version"] = PandoBuild.Version,
            ["rules"] = new JsonArray([.. rules.Select(DescribeRule)]),
        };
        var onlyRun = new JsonObject
        {
            ["tool"] = new JsonObject { ["driver"] = driver },
            ["results"] = new JsonArray([.. results]),
        };
        var log = new JsonObject
        {
            ["$schema"] = "https://json.schemastore.org/sarif-2.1.0.json",
            ["version"] = "2.1.0",
            ["runs"] = new JsonArray(onlyRun),
        };
        log.WriteTo(json);
    }

    private static JsonNode DescribeRule(RuleEntry entry) =>
        new JsonObject
        {
            ["id"] = entry.Name,
            ["shortDescription"] = CreateText(entry.Description ?? entry.Kind?.Summary ?? entry.Use),
        };

    private static JsonObject CreateResult(string rule, int ruleIndex, Finding finding, Checkout checkout)
    {
        var message = RuleReport.FormatMessage(finding);

        // Code scanning follows a result from commit to commit by this, so it holds no line number.
        var fingerprint = Digest.Compute([rule, finding.Project?.Name ?? "", finding.Subject]);
        return new JsonObject
        {
            ["ruleId"] = rule,
            ["ruleIndex"] = ruleIndex,
            ["level"] = finding.Status == RuleStatus.Error ? "error" : "warning",
            ["message"] = CreateText(message == "" ? rule : message),
            ["locations"] = new JsonArray(finding.Location is null ? [] : [CreateLocation(finding.Location, checkout)]),
            ["partialFingerprints"] = new JsonObject { ["pando/v1"] = fingerprint.ToString() },
        };
    }

    private static JsonObject CreateText(string text) => new() { ["text"] = text };

    private static JsonObject CreateLocation(FileLocation location, Checkout checkout)
    {
        var path = checkout.RepositoryRoot.ToRelative(checkout.Root.ToAbsolute(location.File));
        var place = new JsonObject
        {
            ["artifactLocation"] = new JsonObject
            {
                ["uri"] = string.Join('/', path.Value.Split('/').Select(Uri.EscapeDataString)),
            },
        };
        if (location.Line is { } line)
            place["region"] = new JsonObject { ["startLine"] = line };
        return new() { ["physicalLocation"] = place };
    }
}
