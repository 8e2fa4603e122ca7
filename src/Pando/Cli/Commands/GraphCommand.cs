using System.CommandLine;
using Pando.Cli.Flags;
using Pando.Engine.Planning;
using Pando.Features.Rules;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Processes;
using Pando.Reporting;
using Pando.Reporting.Graph;
using Pando.Reporting.Page;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Commands;

/// <summary><c>pando graph</c>: draws the graph of the projects, or of some tasks.</summary>
internal static class GraphCommand
{
    private static readonly Option<string?> Format = Flag.CreateSingle(
        "--format",
        "tree|plain|mermaid|dot|json|html",
        "How to draw it. plain is the tree in ASCII, and html a page to explore. Default: tree."
    );
    private static readonly Option<bool> Open = Flag.CreateSwitch("--open", "Show the page in your browser.");
    private static readonly Option<string[]> Tasks = Flag.CreateRepeatable(
        "--tasks",
        "TASK",
        "Draw these tasks and all that they depend on, in place of the projects."
    );
    private static readonly Option<string?> ExportedRun = Flag.CreateSingle(
        "--run",
        "FILE",
        "Add the timeline of an exported run to the page."
    );
    private static readonly Option<string[]> Focus = Flag.CreateRepeatable(
        "--focus",
        "PROJECT",
        "Only this project, what it depends on, and what depends on it."
    );
    private static readonly Option<string?> Depth = Flag.CreateSingle(
        "--depth",
        "N",
        "At most N edges from the focus, or from the roots."
    );
    private static readonly Option<bool> ShowTags = Flag.CreateSwitch("--show-tags", "Show each project's tags.");
    private static readonly Option<bool> External = Flag.CreateSwitch("--external", "Show external packages too.");
    private static readonly Option<bool> Folders = Flag.CreateSwitch(
        "--folders",
        "Show how the projects nest in their folders."
    );

    public static CommandDefinition Define() =>
        new("graph", "Show how the projects depend on each other.", Run)
        {
            Flags =
            [
                Format,
                Open,
                Tasks,
                ExportedRun,
                Focus,
                Depth,
                Folders,
                ShowTags,
                External,
                SelectionFlags.ShowStatus,
                .. SelectionFlags.All,
                GlobalFlags.Json,
            ],
        };

    private static int Run(Session session)
    {
        var format = GetFormat(session);
        var depth = session.Flags.GetNumber(Depth, minimum: 0);
        var taskNames = session.Flags.GetList(Tasks);
        var focus = session.Flags.GetList(Focus).SelectMany(session.Filter.GetMatching).ToList();
        var graph =
            taskNames.Count == 0
                ? new ShownGraph(Neighbourhood.Find(session.SelectProjects(), focus, depth), Owners: null)
                : FindTaskGraph(session, taskNames, focus, depth);

        if (format == "html")
            ShowPage(session, graph);
        else
            ShowText(session, graph, format);
        return 0;
    }

    private static string GetFormat(Session session)
    {
        var opens = session.Flags.GetValue(Open);
        var format = session.Flags.GetKeyword(Format) ?? (opens ? "html" : "tree");
        if (session.WantsJson)
            format = "json";

        var needsPage = opens || session.Flags.GetValue(ExportedRun) is not null;
        if (needsPage && format != "html")
            throw new UsageException("--open and --run are for the page. Give --format html, and no --json.");
        return format;
    }

    /// <summary>
    /// Builds the graph for <c>--tasks</c>. With <c>--focus</c>, the depth counts edges between projects. Without it,
    /// the depth counts those between tasks.
    /// </summary>
    private static ShownGraph FindTaskGraph(Session session, List<string> taskNames, List<Project> focus, int? depth)
    {
        var hasFocus = focus.Count > 0;
        var projectDepth = hasFocus ? depth : null;
        var taskDepth = hasFocus ? null : depth;

        // Unlike SelectProjects, this leaves --partition to FindTasks, which shares out only projects that have work.
        var projects = Neighbourhood.Find(session.Filter.Select(session.Criteria), focus, projectDepth);

        var request = TaskRequest.Resolve(session.Workspace, taskNames);
        var tasks = request.FindTasks(
            projects,
            defaultProjects: projects.ToHashSet(),
            session.Criteria.Partition,
            keepsWorkspaceTask: _ => true
        );
        var plan = new Planner(session.Workspace, new PlanOptions()).Plan(tasks);

        var owners = TaskGraphView.CreateTaskNodes(plan);
        var nodes = Neighbourhood.Find([.. owners.Keys], focus: [], taskDepth);
        return new ShownGraph(nodes, owners);
    }

    private static void ShowText(Session session, ShownGraph graph, string format)
    {
        var screen = session.Screen;
        var impact = session.ShownImpact?.AddTaskNodes(graph.Owners ?? []);
        var view = new GraphView(graph.Nodes, impact)
        {
            ShowsTags = session.Flags.GetValue(ShowTags),
            ShowsPackages = session.Flags.GetValue(External),
            ByFolder = session.Flags.GetValue(Folders),
        };

        if (format is "tree" or "plain")
        {
            var glyphs = format == "plain" ? TreeGlyphs.Ascii : TreeGlyphs.Unicode;
            if (graph.Nodes.Count == 0)
                screen.WriteLines([ListCommand.ExplainEmpty(session)]);
            else
                screen.WriteLines(new TreeFormat(view, screen.Colours, glyphs).Format());
            return;
        }

        if (format == "json")
            new ListReport(screen).ShowJson(graph.Nodes, impact);
        else
            screen.WriteLines(format == "dot" ? DotFormat.Format(view) : MermaidFormat.Format(view));

        // Only a tree marks cycles itself.
        foreach (var cycle in session.Workspace.FindCycles())
            session.Notices.Warn($"these projects depend on each other in a circle: {string.Join(" → ", cycle)}");
    }

    private static void ShowPage(Session session, ShownGraph graph)
    {
        var export = session.Flags.GetValue(ExportedRun);
        var showsProjects = graph.Owners is null;

        // Unlike the text formats, the page shows what changed even if no flag asks for it.
        var page = new GraphPage(session.Workspace, graph.Nodes, graph.Owners)
        {
            Run = export is null ? null : PastRun.Read(export),
            Impact = session.ShownImpact ?? session.TryGetImpact(),
            Rules = showsProjects
                ? RuleSet.Read(session.Workspace, requestedNames: []).EvaluateWithoutBuilding(graph.Nodes.ToHashSet())
                : [],
        };
        var html = page.Render();
        if (!session.Flags.GetValue(Open))
        {
            session.Screen.WriteLine(html.TrimEnd());
            return;
        }

        var file = session.Checkout.State.PreparePath("graph.html");
        new OutputFileFlag(file).WriteText(html);
        session.Screen.WriteLine(Palette.MakePrintable(file));
        if (!Browser.Open(file))
            session.Notices.Warn("no browser could be started. Open that file yourself, or set BROWSER.");
    }

    /// <summary>What is drawn.</summary>
    /// <param name="Nodes">Projects, or with <c>--tasks</c> tasks in the form of projects.</param>
    /// <param name="Owners">The real project of each task's node. Null in a graph of projects.</param>
    private sealed record ShownGraph(List<Project> Nodes, Dictionary<Project, Project>? Owners);
}
