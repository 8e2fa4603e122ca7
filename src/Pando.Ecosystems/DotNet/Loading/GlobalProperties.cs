using Pando.Ecosystems.DotNet.Solutions;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// The global properties that <c>dotnet build</c> would give one project. From lowest priority to highest, they come
/// from the response file (<c>Directory.Build.rsp</c>), the solution and the task, whose properties each method takes
/// as an argument. Last, the solution that <c>--solution</c> names may map the requested configuration and platform to
/// others for this project.
/// </summary>
/// <param name="ProjectFile">The full path of the project file.</param>
/// <param name="ResponseFile">What its response files say.</param>
/// <param name="GetVariable">Gives the value of an environment variable, or null.</param>
internal sealed record GlobalProperties(
    string ProjectFile,
    ResponseFile ResponseFile,
    Func<string, string?> GetVariable
)
{
    /// <summary>The properties that say which solution is being built.</summary>
    public static readonly string[] SolutionPropertyNames =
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

    /// <summary>
    /// Properties such as <c>SolutionDir</c>. Empty unless a solution is named, or the project or one that it
    /// references reads them.
    /// </summary>
    public IReadOnlyDictionary<string, string> SolutionProperties { get; init; } = NoProperties;

    public bool HasSolutionProperties => SolutionProperties.Count > 0;

    /// <summary>Whether the project gets no properties beside the task's.</summary>
    public bool IsEmpty => ResponseFile.Properties.Count == 0 && !HasSolutionProperties;

    /// <summary>
    /// The properties of a restore. MSBuild restores a solution under the solution's own configuration, so that is not
    /// mapped to the project's.
    /// </summary>
    public SortedDictionary<string, string> GetForRestore(IReadOnlyDictionary<string, string> taskProperties) =>
        Merge(ResponseFile.Properties, SolutionProperties, taskProperties, ResponseFile.RestoreProperties);

    /// <summary>All the properties of a build or an evaluation.</summary>
    public SortedDictionary<string, string> GetForBuild(IReadOnlyDictionary<string, string> taskProperties) =>
        Merge(ResponseFile.Properties, GetForCommandLine(taskProperties));

    /// <summary>
    /// The properties to pass to <c>dotnet</c>: all but the response file's, which it reads by itself.
    /// </summary>
    public SortedDictionary<string, string> GetForCommandLine(IReadOnlyDictionary<string, string> taskProperties)
    {
        var properties = Merge(SolutionProperties, taskProperties);
        if (MapConfiguration(taskProperties) is { } mapping)
        {
            properties["Configuration"] = mapping.Configuration;
            properties["Platform"] = mapping.Platform;
        }

        return properties;
    }

    /// <summary>
    /// How the named solution builds the project. Null unless it has the project and the requested configuration.
    /// </summary>
    public ProjectConfiguration? MapConfiguration(IReadOnlyDictionary<string, string> taskProperties)
    {
        if (NamedSolution is null)
            return null;

        var configuration = GetRequestedValue("Configuration", taskProperties);
        var platform = GetRequestedValue("Platform", taskProperties);
        return NamedSolution.MapConfiguration(ProjectFile, configuration, platform);
    }

    /// <summary>The value that a property has before any project file is read. Null if it is unset or empty.</summary>
    public string? GetRequestedValue(string name, IReadOnlyDictionary<string, string> taskProperties)
    {
        var value = taskProperties.GetValueOrDefault(name)
            ?? ResponseFile.Properties.GetValueOrDefault(name)
            ?? GetVariable(name);
        return value == "" ? null : value;
    }

    /// <summary>A later layer overrides an earlier one.</summary>
    private static SortedDictionary<string, string> Merge(params IReadOnlyDictionary<string, string>[] layers)
    {
        var merged = new SortedDictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in layers.SelectMany(layer => layer))
            merged[name] = value;

        return merged;
    }
}
