namespace Pando.Engine.Selection;

/// <summary>
/// The selection flags. Different flags narrow each other, and the values of one flag are alternatives.
/// </summary>
internal sealed record SelectionCriteria
{
    /// <summary>The names, globs over names, or paths of the projects to keep.</summary>
    public IReadOnlyList<string> Projects { get; init; } = [];

    /// <summary>The names, globs over names, or paths of the projects to leave out.</summary>
    public IReadOnlyList<string> Excluded { get; init; } = [];

    public IReadOnlyList<string> Tags { get; init; } = [];

    public IReadOnlyList<string> ExcludedTags { get; init; } = [];

    public IReadOnlyList<string> Kinds { get; init; } = [];

    /// <summary>Keeps the projects that these solution files list.</summary>
    public IReadOnlyList<string> Solutions { get; init; } = [];

    /// <summary>Keeps the projects at or under these paths.</summary>
    public IReadOnlyList<string> Paths { get; init; } = [];

    /// <summary>Keeps the projects that have one of these as a dependency.</summary>
    public IReadOnlyList<string> Dependencies { get; init; } = [];

    /// <summary>Keeps the projects that have one of these as a dependent.</summary>
    public IReadOnlyList<string> Dependents { get; init; } = [];

    /// <summary>The names of selectors in the config.</summary>
    public IReadOnlyList<string> Selectors { get; init; } = [];

    /// <summary>Whether to start from every project, whatever the default selector says.</summary>
    public bool All { get; init; }

    /// <summary>Whether <see cref="Dependencies"/> and <see cref="Dependents"/> also count indirect ones.</summary>
    public bool Recursive { get; init; }

    /// <summary>Whether to keep only the projects that the changes touch, directly or through a dependency.</summary>
    public bool Affected { get; init; }

    /// <summary>Whether to keep only the projects with a changed file in their own folder.</summary>
    public bool Modified { get; init; }

    /// <summary>Whether to keep only the projects that nothing depends on.</summary>
    public bool OnlyRoots { get; init; }

    public Partition Partition { get; init; } = Partition.Whole;

    /// <summary>Whether the selection depends on what changed.</summary>
    public bool FiltersByStatus => Affected || Modified;

    /// <summary>Whether no flag narrows the selection.</summary>
    public bool IsEverything => !FiltersByStatus && !OnlyRoots && Partition.Count == 1 && !HasFlagWithValues;

    private bool HasFlagWithValues =>
        Array.Exists(
            [Projects, Excluded, Tags, ExcludedTags, Kinds, Solutions, Paths, Dependencies, Dependents, Selectors],
            values => values.Count > 0
        );
}
