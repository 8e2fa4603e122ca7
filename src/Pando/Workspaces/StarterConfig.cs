using Pando.Config.Syntax;
using Pando.Ecosystems.Node;

namespace Pando.Workspaces;

/// <summary>The config that <c>init</c> writes. All its formats take JSON values, so they differ only around them.</summary>
internal sealed class StarterConfig(string format)
{
    private readonly List<string> _lines = [];

    public static string Write(Workspace workspace, string format)
    {
        var config = new StarterConfig(format);
        var found = workspace.Projects.CountBy(project => project.Kind).Select(kind => $"{kind.Value} {kind.Key}").ToList();
        config.Comment(0, found.Count == 0 ? "pando finds .NET, Node, Mix, Cargo, Go and Python projects by itself. There are none here yet." : $"pando finds these projects by itself: {string.Join(", ", found)}.");
        config.Comment(0, "'pando describe schema' prints every key, as a JSON Schema for your editor.");
        config.Open(-1, null);
        config.Line(0, "name", Quote(workspace.Name));
        config.Example("The ref that --affected measures changes from.", "base", Quote("origin/main"));
        config.Example("Folders with no projects of yours in them.", "ignore", "[\"samples/**\"]");
        config.Example("A project that has no manifest.", "projects", "{\"docs\": {\"path\": \"docs\", \"tags\": [\"site\"]}}");
        if (workspace.Projects.Any(project => project.Kind == "dotnet"))
            config.Example(".NET builds and tests are cached already. This lets other checkouts share them.", "dotnet", "{\"portable\": true}");
        config.Tasks(workspace);
        config.Example("'pando check' finds each project's tools by itself. These turn one check off, and add one of your own.", "checks",
            "{\"audit\": false, \"spelling\": {\"command\": \"echo checking\", \"fix\": \"echo mending\", \"scope\": \"workspace\"}}");
        config.Example("What 'pando rules' holds the projects to, beside having no cycles and no broken references.", "rules",
            "[{\"use\": \"dependency-versions\"}, {\"use\": \"layers\", \"options\": {\"order\": [\"type:app\", \"type:library\"]}}]");
        config.Close(-1);
        return string.Join('\n', config._lines) + "\n";
    }

    private static string Quote(string text) => new Scalar(null!, text, IsQuoted: true).ToJson();

    private static string List(IEnumerable<string> texts) => $"[{string.Join(", ", texts.Select(Quote))}]";

    private bool IsYaml => format == "yaml";

    private void Tasks(Workspace workspace)
    {
        var guesses = workspace.Settings.Turbo is not null ? [] : workspace.Projects.SelectMany(workspace.Tasks.Of)
            .Select(task => (Task: task, Outputs: task.Definition is { Action: ScriptAction script } && task.Definition.Name.Split(':')[0] is "build" or "compile" or "bundle" ? script.LikelyOutputs() : []))
            .Where(guess => guess.Outputs.Length > 0).GroupBy(guess => guess.Task.Definition.Name).ToList();
        if (guesses.Count == 0)
        {
            Example(workspace.Settings.Turbo is null ? "A task with a command goes to every project. One with outputs is cached." : "turbo.json is read as it is. Tasks here go over it.",
                "tasks", "{\"lint\": {\"command\": \"echo linting\", \"cache\": true}}");
            return;
        }

        _lines.Add("");
        Comment(0, "A script is cached once its outputs are known. These are guesses: check them, since a hit restores nothing else.");
        Open(0, "tasks");
        foreach (var task in guesses)
        {
            var definitions = task.GroupBy(guess => List(guess.Outputs)).Select(same => $"{{\"select\": {List(same.Select(guess => guess.Task.Project.Name))}, \"outputs\": {same.Key}}}");
            _lines.Add($"{Indent(1)}{Quote(task.Key)}:{(IsYaml ? "" : " [")}");
            _lines.AddRange(definitions.Select(definition => IsYaml ? $"{Indent(2)}- {ForYaml(definition)}" : $"{Indent(2)}{definition},"));
            if (!IsYaml)
                _lines.Add($"{Indent(1)}],");
        }

        Close(0);
    }

    /// <summary>YAML needs no quotes around plain keys.</summary>
    private string ForYaml(string json) => IsYaml ? System.Text.RegularExpressions.Regex.Replace(json, "(?<=[{ ])\"([a-z]+)\": ", "$1: ") : json;

    private string Indent(int depth) => new(' ', 2 * Math.Max(0, IsYaml ? depth : depth + 1));

    private string Entry(string key, string value) => IsYaml ? $"{key}: {ForYaml(value)}" : $"{(format == "json" ? Quote(key) : key)}: {value},";

    private void Line(int depth, string key, string value) => _lines.Add(Indent(depth) + Entry(key, value));

    private void Comment(int depth, string text) => _lines.Add($"{(_lines.Count < 2 ? "" : Indent(depth))}{(IsYaml ? "#" : "//")} {text}");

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
