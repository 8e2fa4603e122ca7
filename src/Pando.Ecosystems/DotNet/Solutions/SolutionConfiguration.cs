using System.Xml.Linq;
using Pando.Platform;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>
/// Writes the XML table that tells each project of a solution in which configuration the others are built.
/// Without it, a project looks for the outputs of its references under its own configuration.
/// </summary>
internal static class SolutionConfiguration
{
    /// <summary>The property in which MSBuild expects the table.</summary>
    public const string PropertyName = "CurrentSolutionConfigurationContents";

    private const int GuidDigits = 32;

    /// <param name="projects">The projects to list.</param>
    /// <param name="taskProperties">The task's global properties, which select the solution's configuration.</param>
    public static string ToXml(IEnumerable<DotNetProject> projects, IReadOnlyDictionary<string, string> taskProperties)
    {
        var entries = projects
            .OrderBy(project => project.Manifest)
            .Select(project => CreateEntry(project, taskProperties));
        return new XElement("SolutionConfiguration", entries).ToString(SaveOptions.DisableFormatting);
    }

    private static XElement CreateEntry(DotNetProject project, IReadOnlyDictionary<string, string> taskProperties)
    {
        var globals = project.Globals.GetForBuild(taskProperties);
        string? GetValue(string name) => globals.GetValueOrDefault(name) ?? project.Evaluation.GetProperty(name);

        var configuration = GetValue("Configuration") ?? "Debug";
        var platform = GetValue("Platform") ?? "AnyCPU";
        var isExcluded = project.Globals.MapConfiguration(taskProperties) is { IsBuilt: false };
        var dependencies = project.BuildDependencies.Select(dependency => new XElement(
            "ProjectDependency",
            new XAttribute("Project", CreateId(dependency))
        ));
        return new XElement(
            "ProjectConfiguration",
            new XAttribute("Project", CreateId(project)),
            new XAttribute("AbsolutePath", project.Evaluation.Project),
            new XAttribute("BuildProjectInSolution", isExcluded ? "False" : "True"),
            $"{configuration}|{platform}",
            dependencies
        );
    }

    /// <summary>
    /// Makes up a GUID from the project's path. Only this table uses it: MSBuild finds a reference that has another
    /// GUID by its path.
    /// </summary>
    private static string CreateId(DotNetProject project)
    {
        var hash = Digest.Compute(project.Manifest.Value).ToString();
        return Guid.Parse(hash[..GuidDigits]).ToString("B").ToUpperInvariant();
    }
}
