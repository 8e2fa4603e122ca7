namespace Pando.Platform;

/// <summary>Walks over directed graphs. None recurses, so a chain may be of any length.</summary>
internal static class Graphs
{
    /// <summary>The starting nodes and all that they lead to, nearest first.</summary>
    public static List<T> Reachable<T>(IEnumerable<T> starts, Func<T, IEnumerable<T>> next)
    {
        var seen = new HashSet<T>();
        var found = starts.Where(seen.Add).ToList();
        for (var i = 0; i < found.Count; i++)
        {
            foreach (var node in next(found[i]))
            {
                if (seen.Add(node))
                    found.Add(node);
            }
        }

        return found;
    }

    /// <summary>Groups of nodes that all lead to each other, each after the groups that it leads to (Tarjan's algorithm).</summary>
    public static List<List<T>> Components<T>(IEnumerable<T> starts, Func<T, IReadOnlyList<T>> next)
        where T : class
    {
        const int Placed = int.MaxValue;
        var components = new List<List<T>>();
        var lowest = new Dictionary<T, int>();
        var open = new List<T>();
        var path = new Stack<(T Node, int Position, int Edge)>();
        void Enter(T node)
        {
            path.Push((node, lowest[node] = open.Count, 0));
            open.Add(node);
        }

        foreach (var start in starts.Where(start => !lowest.ContainsKey(start)))
        {
            Enter(start);
            while (path.TryPop(out var step))
            {
                var edges = next(step.Node);
                for (; step.Edge < edges.Count && lowest.TryGetValue(edges[step.Edge], out var reached); step.Edge++)
                    lowest[step.Node] = Math.Min(lowest[step.Node], reached);

                if (step.Edge < edges.Count)
                {
                    path.Push(step);
                    Enter(edges[step.Edge]);
                }
                else if (lowest[step.Node] == step.Position)
                {
                    components.Add(open[step.Position..]);
                    open.RemoveRange(step.Position, open.Count - step.Position);
                    components[^1].ForEach(node => lowest[node] = Placed);
                }
            }
        }

        return components;
    }

    /// <summary>One shortest circle through each component that has any, with its first node repeated at the end.</summary>
    public static IEnumerable<List<T>> Cycles<T>(IEnumerable<List<T>> components, Func<T, IReadOnlyList<T>> next)
        where T : class
    {
        foreach (
            var start in components
                .Where(nodes => nodes.Count > 1 || next(nodes[0]).Contains(nodes[0]))
                .Select(nodes => nodes[0])
        )
        {
            var cameFrom = new Dictionary<T, T>();
            Reachable([start], node => next(node).Where(target => cameFrom.TryAdd(target, node)));
            var cycle = new List<T> { start };
            do cycle.Add(cameFrom[cycle[^1]]);
            while (cycle[^1] != start);
            cycle.Reverse();
            yield return cycle;
        }
    }
}
