using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>pando</c> alone prints: what it found, and the three commands that are most worth trying.</summary>
internal static class Overview
{
    private static readonly Suggestion[] ForEmptyWorkspace =
    [
        new("describe workspace", "see whether any manifest was passed over"),
        new("init", "write a config, to declare projects of your own"),
        new("--help", "see every command"),
    ];

    public static List<string> Format(Workspace workspace, ChangeImpact? impact, Palette colours)
    {
        var projects = workspace.Projects;
        var tasks = GetTaskNames(workspace);
        var affected = projects.Count(project =>
            impact is not null && impact.GetStatus(project) != ProjectStatus.Unaffected
        );

        var facts = new Table();
        facts.Add("  projects", projects.Count == 0 ? "none" : CountKinds(projects));
        if (tasks.Count > 0)
            facts.Add("  tasks", Palette.MakePrintable(Phrases.FormatList(tasks)));
        if (impact is not null && projects.Count > 0)
        {
            facts.Add(
                "  changes",
                affected == 0 ? "no project affected" : $"{Phrases.FormatCount(affected, "project")} affected"
            );
        }

        var next = new Table();
        var suggestions = projects.Count == 0 ? ForEmptyWorkspace : Suggest(tasks, hasChanges: affected > 0);
        foreach (var suggestion in suggestions)
            next.Add("  " + colours.Cyan($"pando {suggestion.Command}"), suggestion.Effect);

        var name = colours.Bold(Palette.MakePrintable(workspace.Name));
        var folder = colours.Dim(Palette.MakePrintable(workspace.Checkout.Root.Folder));
        List<string> lines = [$"{name}  {folder}", .. facts.Format(colours), "", "Try next:", .. next.Format(colours)];
        if (projects.Count > 0)
            lines.AddRange(["", colours.Dim("'pando --help' lists every command.")]);
        return lines;
    }

    /// <summary><c>build</c> and <c>test</c> come first, and the workspace's own tasks last.</summary>
    private static List<string> GetTaskNames(Workspace workspace) =>
        workspace
            .Tasks.AllNames.OrderBy(name => name is not ("build" or "test"))
            .ThenBy(name => name.StartsWith('/'))
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToList();

    private static string CountKinds(IEnumerable<Project> projects)
    {
        var counts = projects.CountBy(project => project.Kind).OrderByDescending(count => count.Value);
        return string.Join(", ", counts.Select(count => $"{count.Value:N0} {count.Key}"));
    }

    private static Suggestion[] Suggest(List<string> tasks, bool hasChanges)
    {
        var second = hasChanges
            ? new Suggestion("status", "see what changed, and whom it affects")
            : new Suggestion("check", "run every compiler, formatter, linter and test");
        var third = new Suggestion("graph --open", "explore how the projects depend on each other");
        return [SuggestRun(tasks, hasChanges), second, third];
    }

    private static Suggestion SuggestRun(List<string> tasks, bool hasChanges)
    {
        if (tasks.Count == 0)
            return new Suggestion("list", "list the projects");

        var task = Palette.MakePrintable(Shell.Quote(tasks.Contains("test") ? "test" : tasks[0]));
        return hasChanges
            ? new Suggestion($"run {task} --affected", "run it only where your changes reach")
            : new Suggestion($"run {task}", "run it everywhere, in parallel");
    }

    private sealed record Suggestion(string Command, string Effect);
}
