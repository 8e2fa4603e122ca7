using System.Xml.Linq;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Platform;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>
/// The table by which MSBuild tells each project of a solution in which configuration the others are built.
/// Without it, a project looks for its references in its own configuration.
/// </summary>
internal static class SolutionConfiguration
{
    public const string Property = "CurrentSolutionConfigurationContents";

    /// <param name="projects">The projects to list.</param>
    /// <param name="chosen">The global properties of the task, from which the solution's configuration follows.</param>
    public static string Write(IEnumerable<DotNetProject> projects, IReadOnlyDictionary<string, string> chosen)
    {
        var entries = projects.OrderBy(project => project.Manifest).Select(project => Entry(project, chosen));
        return new XElement("SolutionConfiguration", entries).ToString(SaveOptions.DisableFormatting);
    }

    private static XElement Entry(DotNetProject project, IReadOnlyDictionary<string, string> chosen)
    {
        var globals = project.Globals.ForBuild(chosen);
        string Value(string name, string usual) =>
            globals.GetValueOrDefault(name) ?? project.Evaluation.Property(name) ?? usual;

        return new(
            "ProjectConfiguration",
            new XAttribute("Project", IdOf(project)),
            new XAttribute("AbsolutePath", project.Evaluation.Project),
            new XAttribute(
                "BuildProjectInSolution",
                project.Globals.MappingFor(chosen) is { IsBuilt: false } ? "False" : "True"
            ),
            $"{Value("Configuration", "Debug")}|{Value("Platform", "AnyCPU")}",
            project.BuildDependencies.Select(other => new XElement(
                "ProjectDependency",
                new XAttribute("Project", IdOf(other))
            ))
        );
    }

    /// <summary>Only this table uses the id. A reference that has another is found by its path.</summary>
    private static string IdOf(DotNetProject project) =>
        Guid.Parse(Digest.Of(project.Manifest.Value).ToString()[..32]).ToString("B").ToUpperInvariant();
}
