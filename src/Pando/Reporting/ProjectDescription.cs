using System.Text.Json;
using Pando.Cli.Flags;
using Pando.Config;
using Pando.Config.Syntax;
using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>describe</c> prints: each resolved value, and where it was set.</summary>
internal sealed class ProjectDescription(Screen screen, Workspace workspace, bool asJson)
{
    private static readonly SourceLocation BuiltIn = new(new("built in", ""), 0, 0);

    /// <summary>What only the translation of another tool's file sets, and that nobody wrote.</summary>
    private static readonly string[] Internal =
    [
        "passesThrough",
        "visibleVariables",
        "mayBeMissing",
        "definition",
        "variables",
        "$schema",
    ];

    private Palette Colours => screen.Colours;

    public void OfWorkspace(IReadOnlyList<Project> projects)
    {
        var defaults = YamlParser.Parse(
            new(
                BuiltIn.Source.Name,
                """
                {discover: true, dotnet: {portable: false}, settings: {parallelism: all, resolutionParallelism: all, logLevel: warn, skipped: true}, cache: {maxSize: 10GB}}
                """
            )
        );
        var merged = ConfigNode.Merge(
            ConfigNode.Merge(MapNode.OfTexts(BuiltIn, ("name", workspace.Name)), defaults),
            workspace.Settings.Tree
        )!;
        var settings = Values(MapNode.Of(BuiltIn, merged.Entries.Where(entry => entry.Key != "projects"))).ToList();
        var passedOver = workspace.SkippedManifests.OrderBy(passed => passed.Manifest).ToList();
        var tasks = Tasks(workspace.Tasks.WorkspaceProject);
        if (asJson)
        {
            screen.WriteJson(json =>
            {
                json.WriteStartObject();
                json.WriteString("name", workspace.Name);
                json.WriteString("root", workspace.Checkout.Root.Folder);
                WriteValues(json, settings);
                json.WriteObjects("projects", projects, project => ProjectJson.WriteMembers(json, project));
                json.WriteObjects("tasks", tasks, task => WriteTask(json, task));
                json.WriteObjects("passedOver", passedOver, passed =>
                {
                    json.WriteString("manifest", passed.Manifest.Value);
                    json.WriteString("reason", passed.Reason);
                });
                json.WriteEndObject();
            });
            return;
        }

        var (listed, skipped) = (
            new Table("PROJECT", "KIND", "PATH", "TAGS", "DESCRIPTION"),
            new Table("PASSED OVER", "BECAUSE")
        );
        foreach (var project in projects)
        {
            listed.Add([
                .. new[]
                {
                    project.Name,
                    project.Kind,
                    project.Folder.ToString(),
                    string.Join(", ", project.Tags),
                    project.Description ?? "",
                }.Select(cell => Palette.Printable(cell)),
            ]);
        }
        passedOver.ForEach(passed =>
            skipped.Add(Palette.Printable(passed.Manifest.Value), Palette.Printable(passed.Reason))
        );
        Print([
            [
                $"{Colours.Bold(Palette.Printable(workspace.Name))}  {Palette.Printable(workspace.Checkout.Root.Folder)}",
                .. Lines(settings),
            ],
            listed.Lines(Colours),
            .. tasks.Select(Lines),
            skipped.Lines(Colours),
        ]);
    }

    public void OfProject(Project project)
    {
        var settings = project.Settings.Node is { } own
            ? Values(MapNode.Of(BuiltIn, own.Entries.Where(entry => entry.Key != "tasks"))).ToList()
            : [];
        var (inputs, root) = (workspace.Inputs.Of(project), workspace.Checkout.Root);
        var reached = inputs
            .Groups.SelectMany(group => group.Files)
            .Concat(inputs.Slices.Select(slice => slice.File))
            .Where(file => !project.Folder.Holds(file) && File.Exists(root.Absolute(file)))
            .Select(file => file.Value)
            .Concat(
                inputs
                    .Groups.SelectMany(group => group.Globs)
                    .SelectMany(set => set.Includes)
                    .Where(glob => !project.Folder.Holds(glob.Start))
                    .Select(glob => glob.ToString())
            )
            .Distinct()
            .Order(StringComparer.Ordinal)
            .ToList();
        var tasks = Tasks(project);
        if (asJson)
        {
            screen.WriteJson(json =>
            {
                json.WriteStartObject();
                ProjectJson.WriteMembers(json, project);
                json.WriteTexts("inputs", reached);
                WriteValues(json, settings);
                json.WriteObjects("tasks", tasks, task => WriteTask(json, task));
                json.WriteEndObject();
            });
            return;
        }

        string Source(Project of) => of.Manifest?.Value ?? "";
        Value[] facts =
        [
            .. new (string Key, IEnumerable<string> Texts)[]
            {
                ("tags", project.Tags),
                ("dependencies", project.Dependencies.Select(dependency => dependency.Name)),
                ("also reads", reached),
            }
                .Where(fact => fact.Texts.Any())
                .Select(fact => new Value(fact.Key, ListNode.Of(BuiltIn, fact.Texts), "")),
        ];
        var heading =
            $"{Colours.Bold(Palette.Printable(project.Name))}  {Palette.Printable($"{project.Kind}, {(Source(project) == "" ? project.Folder : Source(project))}  {project.Description}")}".TrimEnd();
        Print([
            [heading, .. Lines([.. facts, .. settings])],
            .. tasks.Select(Lines),
        ]);
    }

    /// <summary>Each value that is no map, by its dotted key. The values of variables are left out, since they may be secrets.</summary>
    private static IEnumerable<Value> Values(ConfigNode node, string prefix = "") =>
        node
            .Entries.Where(entry => !Internal.Contains(entry.Key))
            .SelectMany(entry =>
                entry.Value is MapNode ? Values(entry.Value, $"{prefix}{entry.Key}.")
                : entry.Value is ListNode { Values.Count: 0 } ? []
                :
                [
                    new Value(
                        prefix + entry.Key,
                        prefix.EndsWith("env.", StringComparison.Ordinal) ? new ScalarNode(BuiltIn, "(set)")
                            : prefix + entry.Key == "cache.remote"
                                ? new ScalarNode(
                                    BuiltIn,
                                    RemoteSettings.Show(RemoteCacheConfig.Parse(entry.Value.Text!)!)
                                )
                            : Shown(entry.Value),
                        SourceOf(entry.Value)
                    ),
                ]
            );

    private static string SourceOf(ConfigNode node) =>
        node.Place.Source.Name == BuiltIn.Source.Name
            ? BuiltIn.ToString()
            : string.Join(
                ", ",
                (node is ListNode { AddsUp: true } ? node.Items : [node])
                    .Select(part => part.Place.ToString())
                    .Distinct()
            );

    /// <summary>In its short form, where it has one.</summary>
    private static ConfigNode Shown(ConfigNode node) =>
        node switch
        {
            ListNode => new ListNode(node.Place, [.. node.Items.Select(Shown)]),
            MapNode
                when node
                    .Entries.Where(entry => !Internal.Contains(entry.Key) && entry.Key is not ("env" or "environment"))
                    .ToList()
                    is var kept => kept is [{ Key: "task" } only] ? only.Value : MapNode.Of(node.Place, kept),
            _ => node,
        };

    private static void WriteValues(Utf8JsonWriter json, IEnumerable<Value> values) =>
        json.WriteObjects("settings", values, value =>
        {
            json.WriteString("key", value.Key);
            json.WritePropertyName("value");
            value.Node.WriteTo(json);
            json.WriteString("source", value.Source);
        });

    private static void WriteTask(Utf8JsonWriter json, Described task)
    {
        var definition = task.Source.Definition;
        json.WriteString("id", task.Source.Id.Text);
        json.WriteString("name", definition.Name);
        json.WriteString("description", definition.Description);
        json.WriteTexts("argv", task.Argv);
        json.WriteTexts("dependsOn", definition.DependsOn.Select(dependency => dependency.Target));
        json.WriteTexts("inputs", definition.Inputs);
        json.WriteTexts("outputs", task.Outputs);
        json.WriteBoolean("cache", task.WhyUncached is null);
        WriteValues(json, task.Settings);
    }

    private List<Described> Tasks(Project project) =>
        [
            .. workspace
                .Tasks.Of(project)
                .Where(task => !task.Definition.IsHidden)
                .OrderBy(task => task.Definition.Name, StringComparer.Ordinal)
                .Select(task =>
                {
                    var settings = task.Definition.Settings is { } given ? Values(given.Node).ToList() : [];
                    try
                    {
                        var planned = new Planner(workspace, new()).Alone(task);
                        return new Described(
                            task,
                            planned.Argv,
                            [
                                .. task.Definition.Outputs,
                                .. planned.Requirements.Outputs?.Area.Includes.Select(glob => $"//{glob}") ?? [],
                            ],
                            planned.WhyUncached,
                            settings
                        );
                    }
                    catch (UsageException error)
                    {
                        return new Described(task, [], task.Definition.Outputs, error.Message.Split('\n')[0], settings);
                    }
                }),
        ];

    private IEnumerable<string> Lines(Described task)
    {
        var definition = task.Source.Definition;
        Value[] builtIn =
        [
            new(
                "dependsOn",
                ListNode.Of(
                    BuiltIn,
                    definition
                        .DependsOn.Where(dependency => dependency.Place is null)
                        .Select(dependency => dependency.Target)
                ),
                BuiltIn.ToString()
            ),
            new(
                "inputs",
                ListNode.Of(BuiltIn, definition.Settings?.Inputs is null ? definition.Inputs : []),
                BuiltIn.ToString()
            ),
            new(
                "outputs",
                ListNode.Of(BuiltIn, task.Outputs.Except(definition.Settings?.Outputs ?? definition.Outputs)),
                BuiltIn.ToString()
            ),
        ];
        return
        [
            $"{Colours.Bold(Palette.Printable(task.Source.Id.Text))}  {Palette.Printable(Shell.Show(task.Argv))}".TrimEnd(),
            .. Lines([
                .. builtIn.Where(value => value.Node.Items.Count > 0),
                .. task.Settings.Where(value => value.Key is not ("command" or "commands") || task.Argv.Count > 0),
            ]),
            Colours.Dim(Palette.Printable(task.WhyUncached is { } reason ? $"  not cached: {reason}" : "  cached")),
        ];
    }

    private IEnumerable<string> Lines(List<Value> values)
    {
        var table = new Table();
        foreach (var (key, node, source) in values)
        {
            var text = node.Text
                ?? (
                    node is ListNode && node.Items.All(item => item.Text is not null)
                        ? string.Join(", ", node.Texts)
                        : node.ToJson()
                );
            table.Add(
                "  " + Palette.Printable(key),
                Palette.Printable(text) + (source == "" ? "" : Colours.Dim(Palette.Printable($"  ({source})")))
            );
        }

        return table.Lines(Colours);
    }

    private void Print(IEnumerable<IEnumerable<string>> blocks) =>
        screen.WriteLines(
            blocks
                .Select(block => block.ToList())
                .Where(block => block.Count > 0)
                .SelectMany(block => block.Prepend(""))
                .Skip(1)
        );

    private sealed record Value(string Key, ConfigNode Node, string Source);

    private sealed record Described(
        ProjectTask Source,
        IReadOnlyList<string> Argv,
        IReadOnlyList<string> Outputs,
        string? WhyUncached,
        List<Value> Settings
    );
}
