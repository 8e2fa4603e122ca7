using Microsoft.VisualStudio.SolutionPersistence.Model;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>How a solution builds one of its projects.</summary>
internal sealed record ProjectConfiguration(string Configuration, string Platform, bool IsBuilt);

/// <summary>What a <c>.sln</c> or <c>.slnx</c> file says about building its projects. Paths are full ones.</summary>
internal sealed class Solution
{
    private readonly SolutionModel _model;
    private readonly Dictionary<string, SolutionProjectModel> _members = new(StringComparer.OrdinalIgnoreCase);

    public Solution(string file, SolutionModel model)
    {
        File = file;
        _model = model;
        foreach (var member in model.SolutionProjects)
            _members[PathOf(member)] = member;
    }

    public string File { get; }

    public IEnumerable<string> Projects => _members.Keys;

    /// <summary>The global properties by which MSBuild tells a project which solution is being built.</summary>
    public Dictionary<string, string> Properties =>
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["SolutionDir"] = DotNetContext.Escape(Path.GetDirectoryName(File) + Path.DirectorySeparatorChar),
            ["SolutionExt"] = Path.GetExtension(File),
            ["SolutionFileName"] = DotNetContext.Escape(Path.GetFileName(File)),
            ["SolutionName"] = DotNetContext.Escape(Path.GetFileNameWithoutExtension(File)),
            ["SolutionPath"] = DotNetContext.Escape(File),
        };

    public bool Holds(string project) => _members.ContainsKey(project);

    /// <summary>The projects that the solution builds before this one, whether or not it references them.</summary>
    public IEnumerable<string> DependenciesOf(string project) =>
        _members.GetValueOrDefault(project)?.Dependencies?.Select(PathOf) ?? [];

    /// <summary>Null if it lacks the project, or the configuration or platform that is asked for.</summary>
    /// <param name="project">The project.</param>
    /// <param name="configuration">The solution's configuration, or null for its default.</param>
    /// <param name="platform">The solution's platform, or null for its default.</param>
    public ProjectConfiguration? ConfigurationOf(string project, string? configuration, string? platform)
    {
        var buildType = Choose(_model.BuildTypes, configuration, ["Debug"]);
        var solutionPlatform = Choose(_model.Platforms, platform, ["Mixed Platforms", "Any CPU"]);
        if (buildType is null || solutionPlatform is null || !_members.TryGetValue(project, out var member))
            return null;

        var mapped = member.GetProjectConfiguration(buildType, solutionPlatform);
        return new(mapped.BuildType ?? buildType, WithoutSpace(mapped.Platform ?? "AnyCPU"), mapped.Build);
    }

    /// <summary>A solution writes "Any CPU" where a project writes "AnyCPU".</summary>
    private static string WithoutSpace(string platform) => platform == "Any CPU" ? "AnyCPU" : platform;

    private static string? Choose(IReadOnlyList<string> known, string? asked, string[] defaults)
    {
        string? Find(string name) =>
            known.FirstOrDefault(one =>
                WithoutSpace(one).Equals(WithoutSpace(name), StringComparison.OrdinalIgnoreCase)
            );

        if (asked is not null)
            return Find(asked);
        return defaults.Select(Find).Concat(known).FirstOrDefault(name => name is not null);
    }

    private string PathOf(SolutionProjectModel member) => SolutionFiles.Beside(File, member.FilePath);
}
