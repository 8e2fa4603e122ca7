using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Planning;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting;
using Pando.Reporting.Page;
using Pando.Reporting.Terminal;
using Command = System.CommandLine.Command;

namespace Pando.Cli.Commands;

internal static class GraphCommand
{
    private static readonly Option<string?> Format = Flag.One(
        "--format",
        "tree|plain|mermaid|dot|json|html",
        "How to draw it. plain is the tree in ASCII, and html a page to explore. Default: tree."
    );
    private static readonly Option<bool> Open = Flag.Switch("--open", "Show the page in your browser.");
    private static readonly Option<string[]> Tasks = Flag.Many(
        "--tasks",
        "TASK",
        "Draw these tasks and all that they depend on, in place of the projects."
    );
    private static readonly Option<string?> PastExport = Flag.One(
        "--run",
        "FILE",
        "Add the timeline of an exported run to the page."
    );
    private static readonly Option<string[]> Focus = Flag.Many(
        "--focus",
        "PROJECT",
        "Only this project, what it depends on, and what depends on it."
    );
    private static readonly Option<string?> Depth = Flag.One(
        "--depth",
        "N",
        "At most N edges from the focus, or from the roots."
    );
    private static readonly Option<bool> ShowTags = Flag.Switch("--show-tags", "Show each project's tags.");
    private static readonly Option<bool> External = Flag.Switch("--external", "Show external packages too.");
    private static readonly Option<bool> Folders = Flag.Switch(
        "--folders",
        "Show how the projects nest in their folders."
    );

    public static Verb Define() =>
        new(
            new Command("graph", "Show how the projects depend on each other.").With([
                Format,
                Open,
                Tasks,
                PastExport,
                Focus,
                Depth,
                Folders,
                ShowTags,
                External,
                SelectionFlags.ShowStatus,
                .. SelectionFlags.All,
                GlobalFlags.Json,
            ]),
            Run
        );

    private static int Run(Session session)
    {
        var (flags, screen) = (session.Flags, session.Screen);
        var format =
            flags.Word(Format) is var word && session.WantsJson
                ? "json"
                : word ?? (flags.GetValue(Open) ? "html" : "tree");
        if (format != "html" && (flags.GetValue(Open) || flags.GetValue(PastExport) is not null))
            throw new UsageException("--open and --run are for the page. Give --format html, and no --json.");

        var depth = flags.Number(Depth, least: 0);
        var (names, focus) = (flags.Listed(Tasks), flags.Listed(Focus).SelectMany(session.Filter.Matching).ToList());
        var projects = Near(
            names.Count == 0 ? session.Select() : session.Filter.Select(session.Criteria),
            focus,
            names.Count == 0 || focus.Count > 0 ? depth : null
        );
        var owners =
            names.Count == 0
                ? null
                : TaskGraphView.Of(
                    new Planner(session.Workspace, new()).Plan(
                        new TaskRequest(session.Workspace, names).In(
                            projects,
                            projects.ToHashSet(),
                            session.Criteria.Partition,
                            _ => true
                        )
                    )
                );
        projects = owners is null ? projects : Near([.. owners.Keys], [], focus.Count == 0 ? depth : null);
        if (format == "html")
            return ShowPage(session, projects, owners);

        var impact = session.ShownImpact?.Also(owners ?? []);
        var graph = new GraphReport(projects, impact, flags.GetValue(ShowTags), flags.GetValue(External))
        {
            ByFolder = flags.GetValue(Folders),
        };
        if (format == "json")
        {
            new ProjectReport(screen).ListAsJson(projects, impact);
        }
        else if (format is "mermaid" or "dot")
        {
            screen.WriteLines(format == "dot" ? graph.Dot() : graph.Mermaid());
        }
        else
        {
            screen.WriteLines(
                projects.Count == 0
                    ? [ListCommand.Empty(session)]
                    : graph.Tree(screen.Colours, ascii: format == "plain")
            );
        }

        // The tree shows them itself.
        foreach (var cycle in format is "tree" or "plain" ? [] : session.Workspace.Cycles())
            session.Notices.Warn($"these projects depend on each other in a circle: {string.Join(" → ", cycle)}");
        return 0;
    }

    private static int ShowPage(Session session, List<Project> nodes, Dictionary<Project, Project>? owners)
    {
        var html = new GraphPage(session.Workspace, nodes, owners is null ? null : node => owners[node])
        {
            Run = session.Flags.GetValue(PastExport) is { } export ? new(export) : null,
            Impact = session.ShownImpact ?? session.KnownImpact(),
            Rules = owners is null ? new RuleSet(session.Workspace, []).JudgeUnbuilt(nodes.ToHashSet()) : [],
        }.Html();

        if (!session.Flags.GetValue(Open))
        {
            session.Screen.WriteLine(html.TrimEnd());
            return 0;
        }

        var file = session.Checkout.State.PathOf("graph.html");
        new OutputFileFlag(file).WriteText(html);
        session.Screen.WriteLine(Palette.Printable(file));
        if (!Browser.Open(file))
            session.Notices.Warn("no browser could be started. Open that file yourself, or set BROWSER.");
        return 0;
    }

    /// <summary>With no focus it starts at the roots, and at each circle that has nothing above it.</summary>
    private static List<Project> Near(List<Project> projects, List<Project> focus, int? depth)
    {
        if (focus.Count == 0 && depth is null)
            return projects;
        var shown = projects.ToHashSet();
        var tops = Graphs
            .Components(projects, project => project.Dependencies.FindAll(shown.Contains))
            .Where(circle => circle.SelectMany(member => member.Dependents).Where(shown.Contains).All(circle.Contains));
        var near = Within(
            focus.Count > 0 ? focus : [.. tops.SelectMany(circle => circle)],
            project => project.Dependencies,
            depth
        );
        near.UnionWith(Within(focus, project => project.Dependents, depth));
        return projects.FindAll(near.Contains);
    }

    private static HashSet<Project> Within(List<Project> starts, Func<Project, List<Project>> edges, int? depth)
    {
        var found = starts.ToHashSet();
        for (var (ring, distance) = (starts, 0); ring.Count > 0 && distance != depth; distance++)
            ring = [.. ring.SelectMany(edges).Where(found.Add)];
        return found;
    }
}
