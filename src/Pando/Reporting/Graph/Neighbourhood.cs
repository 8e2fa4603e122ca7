using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Reporting.Graph;

/// <summary>Narrows a graph to what <c>--focus</c> and <c>--depth</c> ask for.</summary>
internal static class Neighbourhood
{
    /// <summary>
    /// The projects within <paramref name="depth"/> edges of the focused ones, in either direction. A null depth has no
    /// limit. If no project is focused, the walk goes down from those that nothing depends on.
    /// </summary>
    public static List<Project> Find(List<Project> projects, List<Project> focus, int? depth)
    {
        if (focus.Count == 0 && depth is null)
            return projects;

        var starts = focus.Count > 0 ? focus : FindRoots(projects);
        var near = Walk(starts, project => project.Dependencies, depth);
        near.UnionWith(Walk(focus, project => project.Dependents, depth));
        return projects.FindAll(near.Contains);
    }

    /// <summary>
    /// The projects that none of the others depends on. If nothing outside a cycle depends on it, all its members are
    /// roots.
    /// </summary>
    private static List<Project> FindRoots(List<Project> projects)
    {
        var shown = projects.ToHashSet();
        var roots = new List<Project>();
        foreach (
            var component in Graphs.FindComponents(projects, project => project.Dependencies.FindAll(shown.Contains))
        )
        {
            var dependents = component.SelectMany(member => member.Dependents).Where(shown.Contains);
            if (dependents.All(component.Contains))
                roots.AddRange(component);
        }

        return roots;
    }

    private static HashSet<Project> Walk(List<Project> starts, Func<Project, List<Project>> getEdges, int? depth)
    {
        var found = starts.ToHashSet();
        var frontier = starts;

        // No distance equals a null depth, so then the walk goes on until it finds nothing new.
        for (var distance = 0; frontier.Count > 0 && distance != depth; distance++)
        {
            frontier = [.. frontier.SelectMany(getEdges).Distinct().Where(project => !found.Contains(project))];
            found.UnionWith(frontier);
        }

        return found;
    }
}
