namespace Pando.Platform;

/// <summary>
/// Algorithms on directed graphs. A graph is given as a function, <c>next</c>, from a node to its successors.
/// No algorithm here recurses, so a long chain cannot overflow the stack.
/// </summary>
internal static class Graphs
{
    /// <summary>The starting nodes and all nodes that they lead to, in breadth-first order.</summary>
    public static List<T> FindReachable<T>(IEnumerable<T> starts, Func<T, IEnumerable<T>> next)
    {
        var visited = new HashSet<T>();
        var reachable = new List<T>();
        void Visit(IEnumerable<T> nodes)
        {
            foreach (var node in nodes)
            {
                if (visited.Add(node))
                    reachable.Add(node);
            }
        }

        // The list is also the queue: it grows while it is read.
        Visit(starts);
        for (var i = 0; i < reachable.Count; i++)
            Visit(next(reachable[i]));
        return reachable;
    }

    /// <summary>
    /// The strongly connected components: groups of nodes that all lead to each other. Each comes after the
    /// components that it leads to, so for a graph with no cycles this is a topological order, dependencies first.
    /// </summary>
    public static List<List<T>> FindComponents<T>(IEnumerable<T> starts, Func<T, IReadOnlyList<T>> next)
        where T : class
    {
        var search = new ComponentSearch<T>(next);
        foreach (var start in starts)
            search.Explore(start);
        return search.FinishedComponents;
    }

    /// <summary>
    /// For each component from <c>FindComponents</c> that has a cycle, a shortest cycle through its first node. That
    /// node is repeated at the end, as in a, b, c, a.
    /// </summary>
    public static IEnumerable<List<T>> FindCycles<T>(IEnumerable<List<T>> components, Func<T, IReadOnlyList<T>> next)
        where T : class
    {
        foreach (var component in components)
        {
            var first = component[0];
            var hasCycle = component.Count > 1 || next(first).Contains(first);
            if (hasCycle)
                yield return FindShortestCycle(first, next);
        }
    }

    private static List<T> FindShortestCycle<T>(T start, Func<T, IReadOnlyList<T>> next)
        where T : class
    {
        // In breadth-first order, the first edge that reaches a node ends a shortest path to it.
        var predecessors = new Dictionary<T, T>();
        foreach (var node in FindReachable([start], next))
        {
            foreach (var successor in next(node))
                predecessors.TryAdd(successor, node);
        }

        List<T> cycle = [start, predecessors[start]];
        while (cycle[^1] != start)
            cycle.Add(predecessors[cycle[^1]]);

        cycle.Reverse();
        return cycle;
    }

    /// <summary>
    /// Tarjan's algorithm, with a stack of its own in place of recursion. A node's low link is the lowest position in
    /// the list of pending nodes that it leads to. If that is still its own position once its edges are searched, the
    /// node and the pending nodes after it form a component.
    /// </summary>
    private sealed class ComponentSearch<T>(Func<T, IReadOnlyList<T>> next)
        where T : class
    {
        /// <summary>The low link of a node whose component is finished. It never lowers another node's.</summary>
        private const int Finished = int.MaxValue;

        /// <summary>The visited nodes whose component is not finished yet, in the order of their visits.</summary>
        private readonly List<T> _pending = [];

        /// <summary>The low link of each visited node.</summary>
        private readonly Dictionary<T, int> _lowLinks = [];

        private readonly Stack<Frame> _frames = new();

        public List<List<T>> FinishedComponents { get; } = [];

        public void Explore(T start)
        {
            if (_lowLinks.ContainsKey(start))
                return;

            Enter(start);
            while (_frames.TryPop(out var frame))
                Resume(frame);
        }

        private void Enter(T node)
        {
            _lowLinks[node] = _pending.Count;
            _frames.Push(new Frame(node, Position: _pending.Count, NextEdge: 0));
            _pending.Add(node);
        }

        private void Resume(Frame frame)
        {
            var successors = next(frame.Node);
            for (var edge = frame.NextEdge; edge < successors.Count; edge++)
            {
                if (!_lowLinks.TryGetValue(successors[edge], out var successorLowLink))
                {
                    // This frame resumes at the same edge, by which time the successor has a low link.
                    _frames.Push(frame with { NextEdge = edge });
                    Enter(successors[edge]);
                    return;
                }

                _lowLinks[frame.Node] = Math.Min(_lowLinks[frame.Node], successorLowLink);
            }

            if (_lowLinks[frame.Node] == frame.Position)
                FinishComponent(frame.Position);
        }

        private void FinishComponent(int firstPosition)
        {
            var component = _pending[firstPosition..];
            _pending.RemoveRange(firstPosition, component.Count);
            foreach (var node in component)
                _lowLinks[node] = Finished;
            FinishedComponents.Add(component);
        }

        /// <summary>
        /// A node that is being searched, its position among the pending nodes, and the edge to resume at.
        /// </summary>
        private readonly record struct Frame(T Node, int Position, int NextEdge);
    }
}
