namespace Pando.Platform.Tests;

public class GraphsTests
{
    [Fact]
    public void Reachable_nodes_come_once_each_and_nearest_first()
    {
        var next = ParseEdges("a>b a>c b>d c>d d>a e>a");

        Assert.Equal(["a", "b", "c", "d"], Graphs.FindReachable(["a", "a"], next));
    }

    [Fact]
    public void A_component_comes_after_those_that_it_leads_to()
    {
        var components = Graphs.FindComponents(["app", "tool"], ParseEdges("app>a a>b b>a b>core tool>core"));

        Assert.Equal(["core", "a b", "app", "tool"], components.Select(nodes => string.Join(' ', nodes)));
    }

    [Theory]
    [InlineData("a>b b>c", "")]
    [InlineData("a>a", "a a")]
    [InlineData("a>b b>c c>d d>a a>c", "a c d a")]
    [InlineData("a>b b>a b>c c>c", "c c, a b a")]
    public void Each_component_reports_a_shortest_cycle(string edges, string expected)
    {
        var next = ParseEdges(edges);

        var cycles = Graphs.FindCycles(Graphs.FindComponents(["a"], next), next);

        Assert.Equal(expected, string.Join(", ", cycles.Select(cycle => string.Join(' ', cycle))));
    }

    [Fact]
    public void A_long_chain_does_not_overflow_the_stack()
    {
        const int Length = 50_000;
        static IReadOnlyList<object> Next(object node) => (int)node < Length ? [(int)node + 1] : [];

        Assert.Equal(Length, Graphs.FindComponents<object>([1], Next).Count);
    }

    private static Func<string, IReadOnlyList<string>> ParseEdges(string edges)
    {
        var successors = edges.Split(' ').Select(edge => edge.Split('>')).ToLookup(ends => ends[0], ends => ends[1]);
        return node => [.. successors[node]];
    }
}
