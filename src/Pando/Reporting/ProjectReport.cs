using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>list</c> and <c>status</c> print.</summary>
internal sealed class ProjectReport(Screen screen)
{
    private const int MostFilesShown = 10;

    public void ListAsJson(IEnumerable<Project> projects, ChangeImpact? impact) =>
        screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteObjects("projects", projects, project =>
            {
                ProjectJson.WriteMembers(json, project);
                if (impact is not null)
                    json.WriteString("status", Phrases.Keyword(impact.StatusOf(project)));
            });
            json.WriteEndObject();
        });

    public void List(IReadOnlyList<Project> projects, ChangeImpact? impact)
    {
        var colours = screen.Colours;
        var table = new Table("", "PROJECT", "KIND", "PATH", "DEPENDENCIES", "TAGS");
        foreach (var project in projects)
        {
            table.Add(
                impact is null ? "" : colours.Mark(impact.StatusOf(project)),
                colours.Bold(Palette.Printable(project.Name)),
                project.Kind,
                Palette.Printable(project.Folder.ToString()),
                $"{project.Dependencies.Count}",
                Palette.Printable(string.Join(", ", project.Tags))
            );
        }

        screen.WriteLines([
            .. table.Lines(colours),
            "",
            $"{Phrases.Count(projects.Count, "project")}, {Phrases.Count(projects.Sum(project => project.Dependencies.Count), "edge")}",
        ]);
    }

    public void StatusAsJson(IEnumerable<Project> affected, ChangeImpact impact, List<Project> absent) =>
        screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteString("base", impact.Range.Base);
            json.WriteString("head", impact.Range.Head);
            json.WriteTexts("unowned", impact.Unowned.Select(file => file.Value));
            if (absent.Count > 0)
                json.WriteTexts("absent", absent.Select(project => project.Name));
            json.WriteObjects("projects", affected, project =>
            {
                json.WriteString("name", project.Name);
                json.WriteString("status", Phrases.Keyword(impact.StatusOf(project)));
                json.WriteTexts("files", FilesOf(project, impact));
                json.WriteTexts("through", impact.Through(project));
            });
            json.WriteEndObject();
        });

    public void Status(IReadOnlyList<Project> affected, ChangeImpact impact, int total)
    {
        var colours = screen.Colours;
        IEnumerable<string> Few(IReadOnlyList<string> lines) =>
            lines
                .Take(MostFilesShown)
                .Concat(lines.Count > MostFilesShown ? [$"and {lines.Count - MostFilesShown:N0} more"] : [])
                .Select(line => colours.Dim("    " + Palette.Printable(line)));

        var lines = new List<string>();
        foreach (var project in affected.OrderByDescending(impact.StatusOf))
        {
            var status = impact.StatusOf(project);
            var through =
                status == ProjectStatus.Affected && impact.Through(project).Any()
                    ? $"  {colours.Dim(Palette.Printable($"through {string.Join(", ", impact.Through(project))}"))}"
                    : "";
            lines.Add($"{colours.Mark(status)} {colours.Bold(Palette.Printable(project.Name))}{through}");
            lines.AddRange(
                Few([
                    .. FilesOf(project, impact),
                    .. impact
                        .CausesOf(project)
                        .Where(cause => cause.File is null && !impact.Range.IsEverything)
                        .Select(cause => cause.Reason),
                ])
            );
        }

        if (impact.Unowned.Count > 0)
            lines.AddRange(["  In no project's folder:", .. Few([.. impact.Unowned.Select(file => file.Value)])]);
        var modified = affected.Count(project => impact.StatusOf(project) == ProjectStatus.Modified);
        screen.WriteLines([
            .. lines,
            .. lines.Count > 0 ? [""] : Array.Empty<string>(),
            affected.Count == 0
                ? "No project is affected."
                : $"{modified:N0} modified, {affected.Count - modified:N0} more affected, of {Phrases.Count(total, "project")}",
        ]);
    }

    private static IEnumerable<string> FilesOf(Project project, ChangeImpact impact) =>
        impact
            .CausesOf(project)
            .Select(cause => cause.File?.Value)
            .OfType<string>()
            .Distinct()
            .Order(StringComparer.Ordinal);
}
