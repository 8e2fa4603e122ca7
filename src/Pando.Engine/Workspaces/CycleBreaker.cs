using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>Finds an order for packages that depend on each other through development or peer dependencies.</summary>
internal static class CycleBreaker
{
    /// <summary>
    /// Takes as few edges as it can out of the projects' prerequisites. Each is put back unless it would close
    /// a cycle, since a development dependency may well be the tool that builds its dependent.
    /// </summary>
    /// <param name="projects">All of them.</param>
    /// <param name="isDeclared">Whether the config asks for an edge, which then always stays.</param>
    /// <returns>Whether any edge was taken out.</returns>
    public static bool Break(IReadOnlyList<Project> projects, Func<Project, Project, bool> isDeclared)
    {
        var hasBroken = false;
        foreach (var component in Graphs.Components(projects, project => project.Prerequisites))
        {
            if (component.Count > 1)
                hasBroken |= BreakComponent([.. component], isDeclared);
        }

        return hasBroken;
    }

    private static bool BreakComponent(HashSet<Project> members, Func<Project, Project, bool> isDeclared)
    {
        var weakEdges = members
            .SelectMany(from => from.Prerequisites.Where(members.Contains).Select(to => new Edge(from, to)))
            .Where(edge => edge.Kind != ReferenceKind.Required && !isDeclared(edge.From, edge.To))
            .OrderBy(edge => edge.Kind)
            .ThenBy(edge => edge.From.Name, StringComparer.Ordinal)
            .ToList();
        foreach (var edge in weakEdges)
            edge.From.Prerequisites = edge.From.Prerequisites.FindAll(other => other != edge.To);

        foreach (var (from, to) in weakEdges)
        {
            var closesCycle = Graphs.Reachable([to], next => next.Prerequisites.Where(members.Contains)).Contains(from);
            if (closesCycle)
                from.BuiltLater = [.. from.BuiltLater, to];
            else
                from.Prerequisites.Add(to);
        }

        foreach (var project in members)
            project.Prerequisites.Sort(Project.ByName);
        return members.Any(project => project.BuiltLater.Count > 0);
    }

    private sealed record Edge(Project From, Project To)
    {
        public ReferenceKind Kind => From.Discovered.WeakReferences.GetValueOrDefault(To.Place, ReferenceKind.Required);
    }
}
