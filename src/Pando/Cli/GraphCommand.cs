using System.CommandLine;
using Pando.Reporting;
using Pando.Workspaces;

namespace Pando.Cli;

internal static class GraphCommand
{
    private static readonly Option<string?> Format = Flag.One("--format", "tree|plain|mermaid|dot|json", "How to draw it. plain is the tree in ASCII. Default: tree.");
    private static readonly Option<string[]> Focus = Flag.Many("--focus", "PROJECT", "Only this project, what it depends on, and what depends on it.");
    private static readonly Option<string?> Depth = Flag.One("--depth", "N", "At most N edges from the focus, or from the roots.");
    private static readonly Option<bool> ShowTags = Flag.Switch("--show-tags", "Show each project's tags.");
    private static readonly Option<bool> External = Flag.Switch("--external", "Show external packages too.");
    private static readonly Option<bool> Folders = Flag.Switch("--folders", "Show how the projects nest in their folders.");

    public static Verb Define() => new(
        new Command("graph", "Show how the projects depend on each other.").With([Format, Focus, Depth, Folders, ShowTags, External, SelectionFlags.ShowStatus, .. SelectionFlags.All, GlobalFlags.Json]),
        Run);

    private static int Run(Session session)
    {
        var (flags, screen) = (session.Flags, session.Screen);
        var format = flags.Word(Format) is var word && session.WantsJson ? "json" : word ?? "tree";
        var depth = flags.Number(Depth, least: 0);
        var projects = session.Select();
        var focus = flags.Listed(Focus).SelectMany(session.Selector.Matching).ToList();
        if (focus.Count > 0 || depth is not null)
        {
            var selected = projects.ToHashSet();
            var near = Within(focus.Count > 0 ? focus : projects.FindAll(project => !project.Dependents.Exists(selected.Contains)), project => project.Dependencies, depth);
            near.UnionWith(Within(focus, project => project.Dependents, depth));
            projects.RemoveAll(project => !near.Contains(project));
        }

        var graph = new GraphReport(projects, session.ShownImpact, flags.GetValue(ShowTags), flags.GetValue(External)) { ByFolder = flags.GetValue(Folders) };
        if (format == "json")
            new ProjectReport(screen).ListAsJson(projects, session.ShownImpact);
        else if (format is "mermaid" or "dot")
            screen.WriteLines(format == "dot" ? graph.Dot() : graph.Mermaid());
        else
            screen.WriteLines(projects.Count == 0 ? [ListCommand.Empty(session)] : graph.Tree(screen.Colours, ascii: format == "plain"));

        // The tree shows them itself.
        foreach (var cycle in format is "tree" or "plain" ? [] : session.Workspace.Cycles())
            session.Notices.Warn($"these projects depend on each other in a circle: {string.Join(" → ", cycle)}");
        return 0;
    }

    private static HashSet<Project> Within(List<Project> starts, Func<Project, List<Project>> edges, int? depth)
    {
        var found = starts.ToHashSet();
        for (var (ring, distance) = (starts, 0); ring.Count > 0 && distance != depth; distance++)
            ring = [.. ring.SelectMany(edges).Where(found.Add)];
        return found;
    }
}
