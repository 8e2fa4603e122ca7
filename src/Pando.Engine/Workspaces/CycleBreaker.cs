using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Finds a build order for packages that depend on each other in a cycle. Only a weak edge, which is a development or
/// peer dependency, may be given up. It moves from the project's <see cref="Project.Prerequisites"/>, which are built
/// first, to its <see cref="Project.DeferredDependencies"/>.
/// </summary>
internal static class CycleBreaker
{
    /// <summary>
    /// Takes as few edges as it can out of the projects' prerequisites. It removes all the weak edges in a cycle, and
    /// puts back each that closes no cycle, since a development dependency may be the tool that builds its dependent.
    /// </summary>
    /// <param name="projects">All the projects.</param>
    /// <param name="isDeclared">Whether the config asks for an edge, which then always stays.</param>
    /// <returns>Whether any edge was taken out.</returns>
    public static bool Break(IReadOnlyList<Project> projects, Func<Project, Project, bool> isDeclared)
    {
        var hasRemovedEdge = false;
        foreach (var component in Graphs.FindComponents(projects, project => project.Prerequisites))
        {
            if (component.Count > 1)
                hasRemovedEdge |= BreakComponent([.. component], isDeclared);
        }

        return hasRemovedEdge;
    }

    private static bool BreakComponent(HashSet<Project> members, Func<Project, Project, bool> isDeclared)
    {
        IEnumerable<Project> ListPrerequisites(Project project) => project.Prerequisites.Where(members.Contains);

        // Peer dependencies sort before development ones. A build needs them more, and an earlier edge has a better
        // chance of being put back.
        var weakEdges = members
            .SelectMany(from => ListPrerequisites(from).Select(to => new Edge(from, to)))
            .Where(edge => edge.Kind != ReferenceKind.Required && !isDeclared(edge.From, edge.To))
            .OrderBy(edge => edge.Kind)
            .ThenBy(edge => edge.From.Name, StringComparer.Ordinal)
            .ToList();
        foreach (var (from, to) in weakEdges)
            from.Prerequisites = from.Prerequisites.FindAll(other => other != to);

        foreach (var (from, to) in weakEdges)
        {
            var closesCycle = Graphs.FindReachable([to], ListPrerequisites).Contains(from);
            if (closesCycle)
                from.DeferredDependencies = [.. from.DeferredDependencies, to];
            else
                from.Prerequisites.Add(to);
        }

        foreach (var project in members)
            project.Prerequisites.Sort(Project.CompareByName);
        return members.Any(project => project.DeferredDependencies.Count > 0);
    }

    private sealed record Edge(Project From, Project To)
    {
        public ReferenceKind Kind =>
            From.Discovered.WeakReferences.GetValueOrDefault(To.ManifestOrFolder, ReferenceKind.Required);
    }
}
