using Xunit.Abstractions;

[assembly: TestCollectionOrderer("Pando.EndToEnd.Harness.LongestFirst", "Pando.EndToEnd")]

namespace Pando.EndToEnd.Harness;

/// <summary>Starts the classes that take minutes first. Started last, one would run alone at the end.</summary>
public sealed class LongestFirst : ITestCollectionOrderer
{
    private static readonly string[] Long =
    [
        nameof(DotNet),
        nameof(Packaging),
        nameof(Docs.ExampleTests),
        nameof(Coverage),
        nameof(Caching.CleanRunProperty),
        nameof(Observation.NodeToolTests),
        nameof(Checks),
        nameof(Releases),
    ];

    public IEnumerable<ITestCollection> OrderTestCollections(IEnumerable<ITestCollection> testCollections) =>
        testCollections
            .OrderByDescending(collection => Long.Any(collection.DisplayName.Contains))
            .ThenBy(collection => collection.DisplayName, StringComparer.Ordinal);
}
