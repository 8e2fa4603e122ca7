using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Reporting.Page;

/// <summary>
/// Renders the graph of projects or of tasks as one interactive HTML page, with its data, styles and scripts inline, so
/// that it needs no server and no network.
/// </summary>
/// <param name="workspace">The workspace.</param>
/// <param name="nodes">The projects to draw. In a graph of tasks, each task is a stand-in <c>Project</c>.</param>
/// <param name="owners">In a graph of tasks, the real project of each node. Otherwise null.</param>
internal sealed partial class GraphPage(
    Workspace workspace,
    IReadOnlyList<Project> nodes,
    Dictionary<Project, Project>? owners
)
{
    private static readonly EmbeddedFiles Files = new(typeof(GraphPage));

    /// <summary>The page's modules, each after those that it imports.</summary>
    private static readonly string[] Scripts =
    [
        "dom",
        "text",
        "graph",
        "model",
        "groupings",
        "groups",
        "scene",
        "routing",
        "layers",
        "layout-rows",
        "layout-dagre",
        "layout",
        "labels",
        "drawing",
        "download",
        "camera",
        "gestures",
        "sections",
        "panel",
        "critical-path",
        "timeline",
        "legend",
        "navigation",
        "explorer",
        "controls",
        "main",
    ];

    /// <summary>Which projects the page marks as modified or affected, if any.</summary>
    public ChangeImpact? Impact { get; init; }

    public IReadOnlyList<RuleOutcome> Rules { get; init; } = [];

    /// <summary>An exported run to show as a timeline, if any.</summary>
    public PastRun? Run { get; init; }

    private bool NodesAreProjects => owners is null;

    /// <summary>Fills the slots of <c>page.html</c>, such as <c>@DATA@</c>.</summary>
    public string Render() => Slot().Replace(Files.ReadText("page/page.html"), slot => FillSlot(slot.Groups[1].Value));

    [GeneratedRegex("@([A-Z]+)@")]
    private static partial Regex Slot();

    /// <summary>
    /// Matches the <c>import</c> lines and <c>export</c> keywords, which are removed to join the modules into one
    /// script. So their top-level names must differ, and each import must be one line.
    /// </summary>
    [GeneratedRegex(@"^import .*\n|^export ", RegexOptions.Multiline)]
    private static partial Regex ModuleSyntax();

    [GeneratedRegex("//# sourceMappingURL.*")]
    private static partial Regex SourceMap();

    private static string ReadScript(string name) => ModuleSyntax().Replace(Files.ReadText($"page/{name}.js"), "");

    /// <summary>
    /// The layout library's script, or one of its licences as a comment. <c>Page.targets</c> embeds them under names
    /// such as <c>library/1 dagre</c> and <c>library/3 dagre.js</c>.
    /// </summary>
    private static string ReadLibraryFile(string name)
    {
        var text = Files.ReadText(name);
        if (name.EndsWith(".js", StringComparison.Ordinal))
            return SourceMap().Replace(text, "");

        var libraryName = name.Split(' ')[1];
        return $"/* The licence of {libraryName}:\n\n{text}*/\n";
    }

    private string FillSlot(string name) =>
        name switch
        {
            "VERSION" => PandoBuild.Version,
            "STYLES" => Files.ReadText("page/page.css"),

            // With no < left in the data, nothing in it can end its script element.
            "DATA" => Encoding.UTF8.GetString(JsonWriting.ToBytes(WriteData)).Replace("<", "\\u003c"),
            "LIBRARIES" => string.Concat(Files.ListNames("library").Select(ReadLibraryFile)),

            // The only other slot is SCRIPTS.
            _ => string.Concat(Scripts.Select(ReadScript)),
        };

    /// <summary><c>types.d.ts</c> describes this data.</summary>
    private void WriteData(Utf8JsonWriter json)
    {
        var violations = FindViolations().ToLookup(violation => violation.Finding.Project);
        var cycleGroupOf = NumberCycleGroups();

        json.WriteStartObject();
        json.WriteString("name", workspace.Name);
        json.WriteString("noun", NodesAreProjects ? "project" : "task");
        json.WriteString("range", Impact?.Range.Description);
        json.WriteObjects("items", nodes, node =>
        {
            var inCycle = node.NonDevDependencies.Where(other => cycleGroupOf[other] == cycleGroupOf[node]);
            ProjectJson.WriteMembers(json, node);
            json.WriteTexts("tasks", NodesAreProjects ? GetTaskNames(node) : []);
            json.WriteTexts("circular", inCycle.Select(other => other.Name));
            json.WriteObjects("violations", violations[node], violation => WriteViolation(json, node, violation));
            if (Impact is not null)
                WriteStatus(json, Impact, owners?[node] ?? node);
        });

        if (Run is null)
            json.WriteNull("run");
        else
            Run.Write(json, "run");
        json.WriteEndObject();
    }

    private static void WriteViolation(Utf8JsonWriter json, Project node, PageViolation violation)
    {
        var edge = violation.Finding.OffendingDependency;
        var isDrawn = edge is not null && node.Dependencies.Contains(edge);
        json.WriteString("rule", violation.Rule);
        json.WriteString("message", violation.Finding.Message);
        json.WriteString("edge", isDrawn ? edge!.Name : null);
    }

    private static void WriteStatus(Utf8JsonWriter json, ChangeImpact impact, Project project)
    {
        // A cause that is not a changed file is listed among the files, by its reason.
        var causes = impact.GetCauses(project).Select(cause => cause.File?.Value ?? cause.Reason);
        json.WriteString("status", Phrases.ToKeyword(impact.GetStatus(project)));
        json.WriteTexts("files", causes.Distinct());
    }

    /// <summary>The page marks cycles itself, so that rule is left out.</summary>
    private IEnumerable<PageViolation> FindViolations()
    {
        foreach (var outcome in Rules.Where(outcome => outcome.Entry.Use != "no-cycles"))
        {
            foreach (var finding in outcome.Findings)
            {
                if (finding.IsViolation)
                    yield return new PageViolation(outcome.Entry.Name, finding);
            }
        }
    }

    /// <summary>Two nodes get the same number if they are in a cycle together.</summary>
    private Dictionary<Project, int> NumberCycleGroups()
    {
        var numbers = new Dictionary<Project, int>();
        foreach (var (number, component) in Graphs.FindComponents(nodes, node => node.NonDevDependencies).Index())
        {
            foreach (var node in component)
                numbers[node] = number;
        }

        return numbers;
    }

    private IEnumerable<string> GetTaskNames(Project project)
    {
        var visible = workspace.Tasks.GetAll(project).Where(task => !task.Definition.IsHidden);
        return visible.Select(task => task.Definition.Name).Order(StringComparer.Ordinal);
    }

    private sealed record PageViolation(string Rule, Finding Finding);
}
