using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>
/// What <c>pando list</c> prints: a table of projects, or JSON. If it is given the impact of the changes, it also shows
/// whether each project is modified or affected.
/// </summary>
internal sealed class ListReport(Screen screen)
{
    public void ShowJson(IEnumerable<Project> projects, ChangeImpact? impact) =>
        screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteObjects("projects", projects, project =>
            {
                ProjectJson.WriteMembers(json, project);
                if (impact is not null)
                    json.WriteString("status", Phrases.ToKeyword(impact.GetStatus(project)));
            });
            json.WriteEndObject();
        });

    public void Show(IReadOnlyList<Project> projects, ChangeImpact? impact)
    {
        var colours = screen.Colours;
        var table = new Table("", "PROJECT", "KIND", "PATH", "DEPENDENCIES", "TAGS");
        foreach (var project in projects)
        {
            table.Add(
                impact is null ? "" : colours.Mark(impact.GetStatus(project)),
                colours.Bold(Palette.MakePrintable(project.Name)),
                project.Kind,
                Palette.MakePrintable(project.Folder.ToString()),
                $"{project.Dependencies.Count}",
                Palette.MakePrintable(string.Join(", ", project.Tags))
            );
        }

        var edges = projects.Sum(project => project.Dependencies.Count);
        var counts = $"{Phrases.FormatCount(projects.Count, "project")}, {Phrases.FormatCount(edges, "edge")}";
        screen.WriteLines([.. table.Format(colours), "", counts]);
    }
}
