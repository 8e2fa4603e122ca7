namespace Pando.Engine.Selection;

/// <summary>The selection flags. Different ones narrow each other, and the values of one add up.</summary>
internal sealed record SelectionCriteria
{
    public IReadOnlyList<string> Projects { get; init; } = [];

    public IReadOnlyList<string> Excluded { get; init; } = [];

    public IReadOnlyList<string> Tags { get; init; } = [];

    public IReadOnlyList<string> ExcludedTags { get; init; } = [];

    public IReadOnlyList<string> Kinds { get; init; } = [];

    public IReadOnlyList<string> Solutions { get; init; } = [];

    public IReadOnlyList<string> Paths { get; init; } = [];

    /// <summary>Keeps the projects that depend on these.</summary>
    public IReadOnlyList<string> Dependencies { get; init; } = [];

    /// <summary>Keeps the projects that these depend on.</summary>
    public IReadOnlyList<string> Dependents { get; init; } = [];

    public IReadOnlyList<string> Selectors { get; init; } = [];

    /// <summary>Whether to start from every project, whatever the default selector says.</summary>
    public bool All { get; init; }

    public bool Recursive { get; init; }

    public bool Affected { get; init; }

    public bool Modified { get; init; }

    public bool OnlyRoots { get; init; }

    public Partition Partition { get; init; } = Partition.Whole;

    public bool ByStatus => Affected || Modified;

    public bool IsEverything =>
        !ByStatus
        && !OnlyRoots
        && Partition.Count == 1
        && Array.TrueForAll(
            [Projects, Excluded, Tags, ExcludedTags, Kinds, Solutions, Paths, Dependencies, Dependents, Selectors],
            values => values.Count == 0
        );
}
