using Pando.Ecosystems.DotNet.Solutions;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// The global properties that <c>dotnet build</c> would give one project. The response file comes first, then the
/// solution, then what the user chose. Last, a named solution maps its configuration to the project's.
/// </summary>
/// <param name="Project">The full path of the project's file.</param>
/// <param name="Response">Its <c>Directory.Build.rsp</c>.</param>
/// <param name="Variable">Gives the value of an environment variable, or null.</param>
internal sealed record GlobalProperties(string Project, ResponseFile Response, Func<string, string?> Variable)
{
    /// <summary>The properties that say which solution is being built.</summary>
    public static readonly string[] SolutionNames =
    [
        "SolutionDir",
        "SolutionExt",
        "SolutionFileName",
        "SolutionName",
        "SolutionPath",
    ];

    private static readonly Dictionary<string, string> NoProperties = [];

    /// <summary>The solution that <c>--solution</c> names.</summary>
    public Solution? NamedSolution { get; init; }

    /// <summary>Empty unless a solution is named, or the project or one that it references needs them.</summary>
    public IReadOnlyDictionary<string, string> FromSolution { get; init; } = NoProperties;

    /// <summary>Whether the project gets nothing but what the user chose.</summary>
    public bool IsEmpty => Response.Properties.Count + FromSolution.Count == 0;

    /// <summary>A solution is restored under its own configuration, and not under each project's.</summary>
    public SortedDictionary<string, string> ForRestore(IReadOnlyDictionary<string, string> chosen) =>
        Merge(Response.Properties, FromSolution, chosen, Response.RestoreProperties);

    public SortedDictionary<string, string> ForBuild(IReadOnlyDictionary<string, string> chosen) =>
        Merge(Response.Properties, ForCommandLine(chosen));

    /// <summary>Without those of the response file, which the command line reads by itself.</summary>
    public SortedDictionary<string, string> ForCommandLine(IReadOnlyDictionary<string, string> chosen)
    {
        var properties = Merge(FromSolution, chosen);
        if (MappingFor(chosen) is { } mapping)
        {
            properties["Configuration"] = mapping.Configuration;
            properties["Platform"] = mapping.Platform;
        }

        return properties;
    }

    /// <summary>Null unless a named solution holds the project, and has the chosen configuration.</summary>
    public ProjectConfiguration? MappingFor(IReadOnlyDictionary<string, string> chosen) =>
        NamedSolution?.ConfigurationOf(Project, Asked("Configuration", chosen), Asked("Platform", chosen));

    /// <summary>The value that a property has before any project file is read.</summary>
    public string? Asked(string name, IReadOnlyDictionary<string, string> chosen)
    {
        var value = chosen.GetValueOrDefault(name) ?? Response.Properties.GetValueOrDefault(name) ?? Variable(name);
        return value == "" ? null : value;
    }

    private static SortedDictionary<string, string> Merge(params IReadOnlyDictionary<string, string>[] layers)
    {
        var merged = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in layers.SelectMany(layer => layer))
            merged[name] = value;
        return merged;
    }
}
