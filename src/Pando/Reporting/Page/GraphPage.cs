using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Reporting.Page;

/// <summary>The graph as one page that needs no server and no network.</summary>
/// <param name="workspace">The workspace.</param>
/// <param name="nodes">Its projects, or tasks that stand in as projects.</param>
/// <param name="ownerOf">For tasks, gives the project that each is of.</param>
internal sealed partial class GraphPage(
    Workspace workspace,
    IReadOnlyList<Project> nodes,
    Func<Project, Project>? ownerOf
)
{
    /// <summary>Each after those that it imports.</summary>
    private static readonly string[] Scripts =
    [
        "dom",
        "graph",
        "scene",
        "layout",
        "drawing",
        "camera",
        "panel",
        "timeline",
        "explorer",
        "main",
    ];

    public ChangeImpact? Impact { get; init; }

    public IReadOnlyList<RuleOutcome> Rules { get; init; } = [];

    public PastRun? Run { get; init; }

    /// <summary>No <c>&lt;</c> is left in the data, so nothing in it can end its script.</summary>
    public string Html() =>
        Slot()
            .Replace(new EmbeddedFiles(typeof(GraphPage)).Text("page/page.html"), slot => slot.Groups[1].Value switch
                {
                    "VERSION" => PandoBuild.Version,
                    "STYLES" => new EmbeddedFiles(typeof(GraphPage)).Text("page/page.css"),
                    "DATA" => Encoding.UTF8.GetString(JsonWriting.ToBytes(WriteData)).Replace("<", "\\u003c"),
                    "LIBRARIES" => string.Concat(
                        new EmbeddedFiles(typeof(GraphPage))
                            .Under("library")
                            .Select(name =>
                                name.EndsWith(".js", StringComparison.Ordinal)
                                    ? SourceMap().Replace(new EmbeddedFiles(typeof(GraphPage)).Text(name), "")
                                    : $"/* The licence of {name.Split(' ')[1]}:\n\n{new EmbeddedFiles(typeof(GraphPage)).Text(name)}*/\n"
                            )
                    ),
                    _ => string.Concat(
                        Scripts.Select(name =>
                            ModuleSyntax().Replace(new EmbeddedFiles(typeof(GraphPage)).Text($"page/{name}.js"), "")
                        )
                    ),
                });

    [GeneratedRegex("@([A-Z]+)@")]
    private static partial Regex Slot();

    /// <summary>The modules become one, so their names at the top level must differ.</summary>
    [GeneratedRegex(@"^import .*\n|^export ", RegexOptions.Multiline)]
    private static partial Regex ModuleSyntax();

    [GeneratedRegex("//# sourceMappingURL.*")]
    private static partial Regex SourceMap();

    private void WriteData(Utf8JsonWriter json)
    {
        var violations = Rules
            .Where(outcome => outcome.Entry.Use != "no-cycles")
            .SelectMany(outcome =>
                outcome
                    .Findings.Where(finding => finding.Status is RuleStatus.Error or RuleStatus.Warn)
                    .Select(finding => (Rule: outcome.Entry.Name, Finding: finding))
            )
            .ToLookup(found => found.Finding.Project);
        var circles = Graphs
            .Components(nodes, node => node.FirmDependencies)
            .SelectMany(circle => circle.Select(node => (node, circle)))
            .ToDictionary();

        json.WriteStartObject();
        json.WriteString("name", workspace.Name);
        json.WriteString("noun", ownerOf is null ? "project" : "task");
        json.WriteString("range", Impact?.Range.Description);
        json.WriteObjects("items", nodes, node =>
        {
            var owner = ownerOf?.Invoke(node) ?? node;
            ProjectJson.WriteMembers(json, node);
            json.WriteTexts(
                "tasks",
                ownerOf is not null
                    ? []
                    : workspace
                        .Tasks.Of(node)
                        .Where(task => !task.Definition.IsHidden)
                        .Select(task => task.Definition.Name)
                        .Order(StringComparer.Ordinal)
            );
            json.WriteTexts(
                "circular",
                node.FirmDependencies.Where(other => circles[other] == circles[node]).Select(other => other.Name)
            );
            json.WriteObjects("violations", violations[node], found =>
            {
                json.WriteString("rule", found.Rule);
                json.WriteString("message", found.Finding.Message);
                json.WriteString(
                    "edge",
                    node.Dependencies.Contains(found.Finding.Edge!) ? found.Finding.Edge!.Name : null
                );
            });
            if (Impact is null)
                return;
            json.WriteString("status", Phrases.Keyword(Impact.StatusOf(owner)));
            json.WriteTexts(
                "files",
                Impact.CausesOf(owner).Select(cause => cause.File?.Value ?? cause.Reason).Distinct()
            );
        });
        if (Run is null)
            json.WriteNull("run");
        else
            Run.Write(json, "run");
        json.WriteEndObject();
    }
}
