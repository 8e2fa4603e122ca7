using Pando.Engine.Changes;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>
/// What <c>pando status</c> prints: each project that the changes reach, and how. A project is modified if a file in
/// its own folder changed, and affected if only another input or a dependency did.
/// </summary>
internal sealed class StatusReport(Screen screen, ChangeImpact impact)
{
    private const int MaxDetailsShown = 10;

    /// <summary><c>absent</c> lists the modified projects that a sparse checkout leaves out.</summary>
    public void ShowJson(IEnumerable<Project> affected, List<Project> absent) =>
        screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteString("base", impact.Range.Base);
            json.WriteString("head", impact.Range.Head);
            json.WriteTexts("unowned", impact.UnownedFiles.Select(file => file.Value));
            if (absent.Count > 0)
                json.WriteTexts("absent", absent.Select(project => project.Name));
            json.WriteObjects("projects", affected, project =>
            {
                json.WriteString("name", project.Name);
                json.WriteString("status", Phrases.ToKeyword(impact.GetStatus(project)));
                json.WriteTexts("files", GetChangedFiles(project));
                json.WriteTexts("through", impact.ListAffectedDependencies(project));
            });
            json.WriteEndObject();
        });

    public void Show(IReadOnlyList<Project> affected, int totalProjects)
    {
        var lines = new List<string>();
        var modifiedFirst = affected.OrderByDescending(impact.GetStatus);
        foreach (var project in modifiedFirst)
        {
            lines.Add(FormatHeading(project));
            lines.AddRange(FormatDetails([.. GetChangedFiles(project), .. GetOtherCauses(project)]));
        }

        if (impact.UnownedFiles.Count > 0)
        {
            lines.Add("  In no project's folder:");
            lines.AddRange(FormatDetails([.. impact.UnownedFiles.Select(file => file.Value)]));
        }

        if (lines.Count > 0)
            lines.Add("");
        lines.Add(FormatCounts(affected, totalProjects));
        screen.WriteLines(lines);
    }

    private string FormatHeading(Project project)
    {
        var colours = screen.Colours;
        var status = impact.GetStatus(project);
        var heading = $"{colours.Mark(status)} {colours.Bold(Palette.MakePrintable(project.Name))}";
        if (status != ProjectStatus.Affected || !impact.ListAffectedDependencies(project).Any())
            return heading;

        var through = $"through {string.Join(", ", impact.ListAffectedDependencies(project))}";
        return $"{heading}  {colours.Dim(Palette.MakePrintable(through))}";
    }

    private IEnumerable<string> FormatDetails(List<string> details)
    {
        var shown = details.Take(MaxDetailsShown).ToList();
        if (details.Count > MaxDetailsShown)
            shown.Add($"and {details.Count - MaxDetailsShown:N0} more");
        return shown.Select(line => screen.Colours.Dim("    " + Palette.MakePrintable(line)));
    }

    private string FormatCounts(IReadOnlyList<Project> affected, int totalProjects)
    {
        if (affected.Count == 0)
            return "No project is affected.";

        var modified = affected.Count(project => impact.GetStatus(project) == ProjectStatus.Modified);
        var total = Phrases.FormatCount(totalProjects, "project");
        return $"{modified:N0} modified, {affected.Count - modified:N0} more affected, of {total}";
    }

    private IEnumerable<string> GetChangedFiles(Project project)
    {
        var files = impact.GetCauses(project).Select(cause => cause.File?.Value).OfType<string>();
        return files.Distinct().Order(StringComparer.Ordinal);
    }

    /// <summary>
    /// The causes that are not files. If everything counts as changed, the one reason for that is not repeated for each
    /// project.
    /// </summary>
    private IEnumerable<string> GetOtherCauses(Project project)
    {
        if (impact.Range.IsEverything)
            return [];
        return impact.GetCauses(project).Where(cause => cause.File is null).Select(cause => cause.Reason);
    }
}
