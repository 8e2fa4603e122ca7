using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting.Describe;

/// <summary>What <c>describe project</c> prints: its settings, what it reads elsewhere, and its tasks.</summary>
internal sealed class ProjectDescription(Screen screen, Workspace workspace, bool asJson)
{
    public void Show(Project project)
    {
        var settings = ResolvedSetting.Flatten(project.Settings.Node, except: "tasks");
        var outsideInputs = FindInputsOutsideFolder(project);
        var tasks = TaskDescription.CreateAll(workspace, project);
        if (asJson)
        {
            screen.WriteJson(json =>
            {
                json.WriteStartObject();
                ProjectJson.WriteMembers(json, project);
                json.WriteTexts("inputs", outsideInputs);
                ResolvedSetting.WriteJson(json, settings);
                json.WriteObjects("tasks", tasks, task => task.WriteMembers(json));
                json.WriteEndObject();
            });
            return;
        }

        ResolvedSetting[] facts =
        [
            CreateFact("tags", project.Tags),
            CreateFact("dependencies", project.Dependencies.Select(dependency => dependency.Name)),
            CreateFact("also reads", outsideInputs),
        ];
        var rows = facts.Where(fact => fact.Value.Items.Count > 0).Concat(settings);
        screen.WriteParagraphs([
            ResolvedSetting.FormatTable(rows, screen.Colours).Prepend(FormatHeading(project)),
            .. tasks.Select(task => task.Format(screen.Colours)),
        ]);
    }

    private static ResolvedSetting CreateFact(string key, IEnumerable<string> values) =>
        new(key, ListNode.FromTexts(SourceLocation.BuiltIn, values), Source: "");

    private string FormatHeading(Project project)
    {
        var manifest = project.Manifest?.Value;
        var place = string.IsNullOrEmpty(manifest) ? project.Folder.ToString() : manifest;
        var details = Palette.MakePrintable($"{project.Kind}, {place}  {project.Description}");
        return $"{screen.Colours.Bold(Palette.MakePrintable(project.Name))}  {details}".TrimEnd();
    }

    /// <summary>The files that exist, and the patterns, sorted.</summary>
    private List<string> FindInputsOutsideFolder(Project project)
    {
        var inputs = workspace.Inputs.GetProjectInputs(project);
        var root = workspace.Checkout.Root;

        var files = inputs.Groups.SelectMany(group => group.Files).Concat(inputs.Slices.Select(slice => slice.File));
        var outsideFiles = files.Where(file => !project.Folder.Contains(file) && File.Exists(root.ToAbsolute(file)));
        var globs = inputs.Groups.SelectMany(group => group.Globs).SelectMany(set => set.Includes);
        var outsideGlobs = globs.Where(glob => !project.Folder.Contains(glob.Start));

        var texts = outsideFiles.Select(file => file.Value).Concat(outsideGlobs.Select(glob => glob.ToString()));
        return [.. texts.Distinct().Order(StringComparer.Ordinal)];
    }
}
