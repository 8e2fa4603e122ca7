using System.Text.Json;
using System.Text.Json.Nodes;
using Pando.Features.Rules;
using Pando.Platform;

namespace Pando.Reporting;

/// <summary>Violations as SARIF 2.1.0. Paths start at the top of the repository, as code scanning expects.</summary>
internal static class Sarif
{
    public static void Write(Utf8JsonWriter json, RuleRun run, Checkout checkout)
    {
        var rules = run.Outcomes.Select(outcome => outcome.Entry).DistinctBy(entry => entry.Name).ToList();
        var results = run.Outcomes.SelectMany(outcome =>
            outcome
                .Findings.Where(finding => finding.Status is RuleStatus.Error or RuleStatus.Warn)
                .Select(
                    JsonNode (finding) =>
                    {
                        var result = new JsonObject
                        {
                            ["ruleId"] = outcome.Entry.Name,
                            ["ruleIndex"] = rules.FindIndex(entry => entry.Name == outcome.Entry.Name),
                            ["level"] = finding.Status == RuleStatus.Error ? "error" : "warning",
                            ["message"] = Text(
                                RuleReport.Sentence(finding) is [_, ..] sentence ? sentence : outcome.Entry.Name
                            ),
                            ["locations"] = new JsonArray(
                                finding.Spot is null ? [] : [Location(finding.Spot, checkout)]
                            ),
                            ["partialFingerprints"] = new JsonObject
                            {
                                ["pando/v1"] = Digest
                                    .Of([outcome.Entry.Name, finding.Project?.Name ?? "", finding.Subject])
                                    .ToString(),
                            },
                        };
                        if (run.Gone is not null)
                            result["baselineState"] = finding.IsKnown ? "unchanged" : "new";
                        return result;
                    }
                )
        );
        var described = rules.Select(
            JsonNode (entry) =>
                new JsonObject
                {
                    ["id"] = entry.Name,
                    ["shortDescription"] = Text(entry.Description ?? entry.Kind?.Summary ?? entry.Use),
                }
        );
        var driver = new JsonObject
        {
            ["name"] = "pando",
            ["version"] = PandoBuild.Version,
            ["rules"] = new JsonArray([.. described]),
        };
        new JsonObject
        {
            ["$schema"] = "https://json.schemastore.org/sarif-2.1.0.json",
            ["version"] = "2.1.0",
            ["runs"] = new JsonArray(
                new JsonObject
                {
                    ["tool"] = new JsonObject { ["driver"] = driver },
                    ["results"] = new JsonArray([.. results]),
                }
            ),
        }.WriteTo(json);
    }

    private static JsonObject Text(string text) => new() { ["text"] = text };

    private static JsonObject Location(FileLocation spot, Checkout checkout)
    {
        var path = checkout.Top.Relative(checkout.Root.Absolute(spot.File));
        var place = new JsonObject
        {
            ["artifactLocation"] = new JsonObject
            {
                ["uri"] = string.Join('/', path.Value.Split('/').Select(Uri.EscapeDataString)),
            },
        };
        if (spot.Line is { } line)
            place["region"] = new JsonObject { ["startLine"] = line };
        return new() { ["physicalLocation"] = place };
    }
}
