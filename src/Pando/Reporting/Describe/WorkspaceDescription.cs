using Pando.Config.Syntax;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Describe;

/// <summary>What <c>describe workspace</c> prints: settings, projects, its own tasks, and skipped manifests.</summary>
internal sealed class WorkspaceDescription(Screen screen, Workspace workspace, bool asJson)
{
    /// <summary>The defaults that are worth showing.</summary>
    private const string Defaults = """
        discover: true
        dotnet: {portable: false}
        settings: {parallelism: all, resolutionParallelism: all, logLevel: warn, skipped: true}
        cache: {maxSize: 10GB, auto: false}
        observe: auto
        """;

    public void Show(IReadOnlyList<Project> projects)
    {
        var settings = GetSettings();
        var skipped = workspace.SkippedManifests.OrderBy(manifest => manifest.Manifest).ToList();
        var tasks = TaskDescription.CreateAll(workspace, workspace.Tasks.WorkspaceProject);
        var folder = workspace.Checkout.Root.Folder;
        if (asJson)
        {
            screen.WriteJson(json =>
            {
                json.WriteStartObject();
                json.WriteString("name", workspace.Name);
                json.WriteString("root", folder);
                ResolvedSetting.WriteJson(json, settings);
                json.WriteObjects("projects", projects, project => ProjectJson.WriteMembers(json, project));
                json.WriteObjects("tasks", tasks, task => task.WriteMembers(json));
                json.WriteObjects("passedOver", skipped, manifest =>
                {
                    json.WriteString("manifest", manifest.Manifest.Value);
                    json.WriteString("reason", manifest.Reason);
                });
                json.WriteEndObject();
            });
            return;
        }

        var skippedTable = new Table("PASSED OVER", "BECAUSE");
        foreach (var manifest in skipped)
            skippedTable.Add(Palette.MakePrintable(manifest.Manifest.Value), Palette.MakePrintable(manifest.Reason));

        var colours = screen.Colours;
        var heading = $"{colours.Bold(Palette.MakePrintable(workspace.Name))}  {Palette.MakePrintable(folder)}";
        screen.WriteParagraphs([
            ResolvedSetting.FormatTable(settings, colours).Prepend(heading),
            CreateProjectTable(projects).Format(colours),
            .. tasks.Select(task => task.Format(colours)),
            skippedTable.Format(colours),
        ]);
    }

    private static Table CreateProjectTable(IReadOnlyList<Project> projects)
    {
        var table = new Table("PROJECT", "KIND", "PATH", "TAGS", "DESCRIPTION");
        foreach (var project in projects)
        {
            var tags = string.Join(", ", project.Tags);
            string[] cells = [project.Name, project.Kind, project.Folder.ToString(), tags, project.Description ?? ""];
            table.Add([.. cells.Select(cell => Palette.MakePrintable(cell))]);
        }

        return table;
    }

    private List<ResolvedSetting> GetSettings()
    {
        var builtIn = SourceLocation.BuiltIn;
        var name = MapNode.FromTexts(builtIn, ("name", workspace.Name));
        var defaults = ConfigNode.Merge(name, YamlParser.Parse(new(builtIn.Source.Name, Defaults)));
        return ResolvedSetting.Flatten(ConfigNode.Merge(defaults, workspace.Settings.Tree), except: "projects");
    }
}
