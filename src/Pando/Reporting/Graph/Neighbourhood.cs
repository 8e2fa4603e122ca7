using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Reporting.Graph;

/// <summary>Narrows a graph to what <c>--focus</c> and <c>--depth</c> ask for.</summary>
internal static class Neighbourhood
{
    /// <summary>
    /// The projects within <paramref name="depth"/> edges of the focus, in either direction. With no focus, the walk
    /// starts at the roots.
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

    /// <summary>The projects that none of the others depends on. A cycle with nothing above it counts whole.</summary>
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
        for (var distance = 0; frontier.Count > 0 && distance != depth; distance++)
        {
            frontier = [.. frontier.SelectMany(getEdges).Distinct().Where(project => !found.Contains(project))];
            found.UnionWith(frontier);
        }

        return found;
    }
}
