using Pando.Engine.Changes;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>pando</c> alone prints: what it found, and the three commands that are most worth trying.</summary>
internal static class Overview
{
    public static IEnumerable<string> Lines(Workspace workspace, ChangeImpact? impact, Palette colours)
    {
        var (projects, facts, next) = (workspace.Projects, new Table(), new Table());
        var tasks = workspace
            .Tasks.AllNames.OrderBy(name => name is not ("build" or "test"))
            .ThenBy(name => name.StartsWith('/'))
            .ThenBy(name => name, StringComparer.Ordinal)
            .ToList();
        var affected = impact is null
            ? 0
            : projects.Count(project => impact.StatusOf(project) != ProjectStatus.Unaffected);
        facts.Add(
            "  projects",
            projects.Count == 0
                ? "none"
                : string.Join(
                    ", ",
                    projects
                        .CountBy(project => project.Kind)
                        .OrderByDescending(kind => kind.Value)
                        .Select(kind => $"{kind.Value:N0} {kind.Key}")
                )
        );
        if (tasks.Count > 0)
            facts.Add("  tasks", Palette.Printable(Phrases.Few(tasks)));
        if (impact is not null && projects.Count > 0)
            facts.Add("  changes", $"{(affected == 0 ? "no project" : Phrases.Count(affected, "project"))} affected");

        var task = tasks.Contains("test") ? "test" : tasks.FirstOrDefault();
        (string Command, string Effect)[] commands =
            projects.Count == 0
                ?
                [
                    ("describe workspace", "see whether any manifest was passed over"),
                    ("init", "write a config, to declare projects of your own"),
                    ("--help", "see every command"),
                ]
                :
                [
                    task is null
                        ? ("list", "list the projects")
                        : (
                            $"run {Palette.Printable(Shell.Quote(task))}{(affected > 0 ? " --affected" : "")}",
                            affected > 0 ? "run it only where your changes reach" : "run it everywhere, in parallel"
                        ),
                    affected > 0
                        ? ("status", "see what changed, and whom it affects")
                        : ("check", "run every compiler, formatter, linter and test"),
                    ("graph --open", "explore how the projects depend on each other"),
                ];
        Array.ForEach(commands, command => next.Add("  " + colours.Cyan($"pando {command.Command}"), command.Effect));

        return
        [
            $"{colours.Bold(Palette.Printable(workspace.Name))}  {colours.Dim(Palette.Printable(workspace.Checkout.Root.Folder))}",
            .. facts.Lines(colours),
            "",
            "Try next:",
            .. next.Lines(colours),
            .. projects.Count == 0 ? Array.Empty<string>() : ["", colours.Dim("'pando --help' lists every command.")],
        ];
    }
}
