using Pando.Model.Projects;

namespace Pando.Features.Rules;

/// <summary>A breadth-first search from one project, which remembers a shortest path to each that it reaches.</summary>
internal sealed class DependencyPaths
{
    private readonly Project _start;
    private readonly Dictionary<Project, Project> _predecessors = [];

    /// <param name="start">Where the search starts.</param>
    /// <param name="getDependencies">Gives the edges to follow from a project.</param>
    public DependencyPaths(Project start, Func<Project, List<Project>> getDependencies)
    {
        _start = start;

        // Reached is also the queue of the search, and grows during the loop.
        AddEdges(start, getDependencies(start));
        for (var i = 0; i < Reached.Count; i++)
            AddEdges(Reached[i], getDependencies(Reached[i]));
    }

    /// <summary>
    /// The projects that were reached, nearest first. The start is included only if it is in a cycle.
    /// </summary>
    public List<Project> Reached { get; } = [];

    /// <summary>A shortest path from the start to a project that was reached, with both ends.</summary>
    public List<Project> GetPathTo(Project end)
    {
        List<Project> path = [end];
        do
        {
            path.Add(_predecessors[path[^1]]);
        } while (path[^1] != _start);

        path.Reverse();
        return path;
    }

    private void AddEdges(Project project, List<Project> dependencies)
    {
        foreach (var dependency in dependencies)
        {
            if (_predecessors.TryAdd(dependency, project))
                Reached.Add(dependency);
        }
    }
}
