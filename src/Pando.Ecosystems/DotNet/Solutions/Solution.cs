using Microsoft.VisualStudio.SolutionPersistence.Model;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>What a <c>.sln</c> or <c>.slnx</c> file says about building its projects. All paths are full.</summary>
internal sealed class Solution
{
    private readonly SolutionModel _model;
    private readonly Dictionary<string, SolutionProjectModel> _projects = new(StringComparer.OrdinalIgnoreCase);

    public Solution(string file, SolutionModel model)
    {
        File = file;
        _model = model;
        foreach (var project in model.SolutionProjects)
            _projects[GetFullPath(project)] = project;
    }

    public string File { get; }

    public IEnumerable<string> Projects => _projects.Keys;

    /// <summary>Creates the global properties that tell a project which solution is being built.</summary>
    public Dictionary<string, string> CreateProperties() =>
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["SolutionDir"] = MSBuildProperties.Escape(FullPaths.EndWithSeparator(Path.GetDirectoryName(File)!)),
            ["SolutionExt"] = Path.GetExtension(File),
            ["SolutionFileName"] = MSBuildProperties.Escape(Path.GetFileName(File)),
            ["SolutionName"] = MSBuildProperties.Escape(Path.GetFileNameWithoutExtension(File)),
            ["SolutionPath"] = MSBuildProperties.Escape(File),
        };

    public bool Contains(string project) => _projects.ContainsKey(project);

    /// <summary>The projects that the solution builds before this one, whether or not it references them.</summary>
    public IEnumerable<string> GetBuildDependencies(string project) =>
        _projects.GetValueOrDefault(project)?.Dependencies?.Select(GetFullPath) ?? [];

    /// <summary>Maps the solution's configuration and platform to those of one project.</summary>
    /// <param name="project">The project file.</param>
    /// <param name="configuration">The solution's configuration, or null for its default.</param>
    /// <param name="platform">The solution's platform, or null for its default.</param>
    /// <returns>Null if the solution lacks the project, the configuration or the platform.</returns>
    public ProjectConfiguration? MapConfiguration(string project, string? configuration, string? platform)
    {
        var solutionConfiguration = Choose(_model.BuildTypes, configuration, ["Debug"]);
        var solutionPlatform = Choose(_model.Platforms, platform, ["Mixed Platforms", "Any CPU"]);
        if (solutionConfiguration is null || solutionPlatform is null)
            return null;
        if (!_projects.TryGetValue(project, out var projectModel))
            return null;

        var mapped = projectModel.GetProjectConfiguration(solutionConfiguration, solutionPlatform);
        return new ProjectConfiguration(
            mapped.BuildType ?? solutionConfiguration,
            NormalizePlatform(mapped.Platform ?? "AnyCPU"),
            mapped.Build
        );
    }

    /// <summary>A solution writes "Any CPU" where a project writes "AnyCPU".</summary>
    private static string NormalizePlatform(string platform) => platform == "Any CPU" ? "AnyCPU" : platform;

    /// <summary>Finds the requested name. With no request, takes the first default that exists, or else any.</summary>
    private static string? Choose(IReadOnlyList<string> available, string? requested, string[] defaults)
    {
        if (requested is not null)
            return FindName(available, requested);

        foreach (var name in defaults)
        {
            if (FindName(available, name) is { } found)
                return found;
        }

        return available.Count > 0 ? available[0] : null;
    }

    private static string? FindName(IReadOnlyList<string> available, string name) =>
        available.FirstOrDefault(candidate =>
            NormalizePlatform(candidate).Equals(NormalizePlatform(name), StringComparison.OrdinalIgnoreCase)
        );

    private string GetFullPath(SolutionProjectModel project) => SolutionFiles.ResolvePath(File, project.FilePath);
}
