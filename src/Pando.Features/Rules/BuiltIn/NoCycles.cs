using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class NoCycles(RuleContext context) : ProjectRule(context)
{
    /// <summary>Beyond this, finding and printing a circle for each of its members would take too long.</summary>
    private const int LargestTraced = 200;

    public static readonly RuleKind Kind = new(
        "no-cycles",
        "No project depends on itself, by any route.",
        new(),
        context => new NoCycles(context)
    );

    private Dictionary<Project, HashSet<Project>> Circles =>
        field ??= Graphs
            .Components(Workspace.Projects, project => project.FirmDependencies)
            .Where(members => members.Count > 1 || members[0].FirmDependencies.Contains(members[0]))
            .Select(members => members.ToHashSet())
            .SelectMany(circle => circle.Select(member => (member, circle)))
            .ToDictionary();

    protected override IEnumerable<Finding> Judge(Project project)
    {
        if (!Circles.TryGetValue(project, out var circle))
            yield break;

        // Each edge into the circle is a violation of its own, so that a baseline lets no new one in.
        List<Project> Inside(Project member) => member.FirmDependencies.FindAll(circle.Contains);
        foreach (var next in Inside(project))
        {
            yield return circle.Count > LargestTraced
                ? Violation(
                    [project, next],
                    next.Name,
                    $"they are among {circle.Count:N0} projects that depend on each other"
                )
                : Violation(
                    next == project ? [project, project] : [project, .. new DependencyPaths(next, Inside).To(project)],
                    next.Name,
                    "these depend on each other in a circle"
                );
        }
    }
}
