using Pando.Model.Projects;

namespace Pando.Features.Rules;

/// <summary>The projects that one leads to, nearest first, with a shortest way to each.</summary>
internal sealed class DependencyPaths
{
    private readonly Project _start;
    private readonly Dictionary<Project, Project> _cameFrom = [];

    public DependencyPaths(Project start, Func<Project, List<Project>> next)
    {
        _start = start;
        for (var i = -1; i < Reached.Count; i++)
        {
            var from = i < 0 ? start : Reached[i];
            foreach (var to in next(from))
            {
                if (_cameFrom.TryAdd(to, from))
                    Reached.Add(to);
            }
        }
    }

    /// <summary>The start is among them only if it leads back to itself.</summary>
    public List<Project> Reached { get; } = [];

    public List<Project> To(Project end)
    {
        List<Project> path = [end];
        do path.Add(_cameFrom[path[^1]]);
        while (path[^1] != _start);
        path.Reverse();
        return path;
    }
}
