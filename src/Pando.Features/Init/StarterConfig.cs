using Pando.Ecosystems.Node.Actions;
using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Tasks;

namespace Pando.Features.Init;

/// <summary>The config that <c>init</c> writes. All its formats take JSON values, so they differ only around them.</summary>
internal sealed class StarterConfig(string format)
{
    private const int MostResultsShown = 8;
    private readonly List<string> _lines = [];

    public static string Write(Workspace workspace, string format)
    {
        var config = new StarterConfig(format);
        var found = workspace
            .Projects.CountBy(project => project.Kind)
            .Select(kind => $"{kind.Value} {kind.Key}")
            .ToList();
        config.Comment(
            0,
            found.Count == 0
                ? "pando finds .NET, Node, Mix, Cargo, Go and Python projects by itself. There are none here yet."
                : $"pando finds these projects by itself: {string.Join(", ", found)}."
        );
        config.Comment(0, "'pando describe schema' prints every key, as a JSON Schema for your editor.");
        config.Open(-1, null);
        config.Line(0, "name", Quote(workspace.Name));
        config.Example("The ref that --affected measures changes from.", "base", Quote("origin/main"));
        config.Example("Folders with no projects of yours in them.", "ignore", "[\"samples/**\"]");
        config.Example(
            "A project that has no manifest.",
            "projects",
            "{\"docs\": {\"path\": \"docs\", \"tags\": [\"site\"]}}"
        );
        if (workspace.Projects.Any(project => project.Kind == "dotnet"))
        {
            config.Example(
                ".NET builds and tests are cached already. This lets other checkouts share them.",
                "dotnet",
                "{\"portable\": true}"
            );
        }
        config.Tasks(workspace);
        config.Example(
            "'pando check' finds each project's tools by itself. These turn one check off, and add one of your own.",
            "checks",
            "{\"audit\": false, \"spelling\": {\"command\": \"echo checking\", \"fix\": \"echo mending\", \"scope\": \"workspace\"}}"
        );
        config.Example(
            "What 'pando rules' holds the projects to, beside having no cycles and no broken references.",
            "rules",
            "[{\"use\": \"dependency-versions\"}, {\"use\": \"layers\", \"options\": {\"order\": [\"type:app\", \"type:library\"]}}]"
        );
        config.Close(-1);
        return string.Join('\n', config._lines) + "\n";
    }

    private static string Quote(string text) => new ScalarNode(null!, text, IsQuoted: true).ToJson();

    private static string List(IEnumerable<string> texts) => $"[{string.Join(", ", texts.Select(Quote))}]";

    private bool IsYaml => format == "yaml";

    private void Tasks(Workspace workspace)
    {
        var builds = workspace.Projects.SelectMany(workspace.Tasks.Of).Where(IsBuildScript).ToList();
        if (builds.Count == 0 || workspace.Settings.ForeignConfig.Exists)
        {
            Example(
                !workspace.Settings.ForeignConfig.Exists
                    ? "A task with a command goes to every project. One with outputs is cached."
                    : "turbo.json is read as it is. Tasks here go over it.",
                "tasks",
                "{\"lint\": {\"command\": \"echo linting\", \"cache\": true}}"
            );
            return;
        }

        _lines.Add("");
        Comment(0, "A script is cached once its outputs are known. $inferred works them out for each package, later");
        Comment(0, "ones too. A script that pando cannot read in full is not cached, until you list its outputs.");
        Open(0, "tasks");
        foreach (var scripts in builds.GroupBy(task => task.Definition.Name))
        {
            DescribeInference(scripts);
            var name = IsYaml && scripts.Key.All(char.IsAsciiLetter) ? scripts.Key : Quote(scripts.Key);
            var definition = ForYaml($"{{\"outputs\": {List([TaskDefinition.InferredOutputs])}}}");
            _lines.Add($"{Indent(1)}{name}: {definition}{(IsYaml ? "" : ",")}");
        }

        Close(0);
    }

    private static bool IsBuildScript(ProjectTask task) =>
        task.Definition.Action is ScriptAction
        && task.Definition.Name.Split(':')[0] is "build" or "compile" or "bundle";

    private void DescribeInference(IEnumerable<ProjectTask> scripts)
    {
        var results = scripts
            .GroupBy(task => Describe(task.Definition.Action!.InferOutputs()!))
            .OrderByDescending(same => same.Count())
            .ToList();
        foreach (var same in results.Take(MostResultsShown))
        {
            var others = same.Count() > 1 ? $" and {same.Count() - 1} more" : "";
            Comment(1, $"Today, {same.First().Project.Name}{others}: {same.Key}".ReplaceLineEndings(" "));
        }

        if (results.Count > MostResultsShown)
            Comment(1, "'pando describe project NAME' shows the rest.");
    }

    private static string Describe(InferredOutputs outputs) =>
        outputs switch
        {
            { WhyNot: { } why } => $"not cached, since {why}",
            { Patterns: [] } => "not cached, since it writes nothing",
            _ => string.Join(", ", outputs.Patterns),
        };

    /// <summary>YAML needs no quotes around plain keys.</summary>
    private string ForYaml(string json) =>
        IsYaml ? System.Text.RegularExpressions.Regex.Replace(json, "(?<=[{ ])\"([a-z]+)\": ", "$1: ") : json;

    private string Indent(int depth) => new(' ', 2 * Math.Max(0, IsYaml ? depth : depth + 1));

    private string Entry(string key, string value) =>
        IsYaml ? $"{key}: {ForYaml(value)}" : $"{(format == "json" ? Quote(key) : key)}: {value},";

    private void Line(int depth, string key, string value) => _lines.Add(Indent(depth) + Entry(key, value));

    private void Comment(int depth, string text) =>
        _lines.Add($"{(_lines.Count < 2 ? "" : Indent(depth))}{(IsYaml ? "#" : "//")} {text}");

    private void Example(string why, string key, string value)
    {
        _lines.Add("");
        Comment(0, why);
        Comment(0, Entry(key, value));
    }

    private void Open(int depth, string? key)
    {
        if (key is not null || !IsYaml)
            _lines.Add(key is null ? "{" : Indent(depth) + Entry(key, IsYaml ? "" : "{").TrimEnd(',', ' '));
    }

    private void Close(int depth)
    {
        if (!IsYaml)
            _lines.Add(depth < 0 ? "}" : Indent(depth) + "},");
    }
}
