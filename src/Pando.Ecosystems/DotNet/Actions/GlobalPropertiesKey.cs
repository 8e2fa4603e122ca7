using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// Adds what a project gets from its response files and its solution to a cache key. It adds only what can change the
/// result, so that a project that no solution affects has the same key with and without one.
/// </summary>
internal static class GlobalPropertiesKey
{
    private const string RootPlaceholder = "//";

    /// <param name="key">The key to add to.</param>
    /// <param name="project">The project.</param>
    /// <param name="taskProperties">The task's global properties.</param>
    /// <param name="rootFolder">The workspace's folder, which is kept out of the key.</param>
    public static void AddParts(
        KeyParts key,
        DotNetProject project,
        IReadOnlyDictionary<string, string> taskProperties,
        string rootFolder
    )
    {
        var globals = project.Globals;
        foreach (var (name, value) in globals.ResponseFile.Properties)
            key.AddSecret(KeyPartKind.Setting, $"property {name} of its response file", MaskRoot(value, rootFolder));

        var usedSolutionProperties = globals
            .SolutionProperties.Where(property => project.ReadsAnyProperty(property.Key))
            .OrderBy(property => property.Key, StringComparer.Ordinal);
        foreach (var (name, value) in usedSolutionProperties)
            key.AddSecret(KeyPartKind.Setting, $"property {name}", MaskRoot(value, rootFolder));

        if (globals.MapConfiguration(taskProperties) is not { } mapping)
            return;

        if (CanMappingChangeBuild(project, mapping, taskProperties))
        {
            var configuration = $"{mapping.Configuration}|{mapping.Platform}";
            key.AddPlain(KeyPartKind.Setting, "configuration in its solution", configuration);
        }

        // MSBuild treats a named solution's build dependencies as references, and copies their content.
        if (project.BuildDependencies.Count > 0)
        {
            var fileNames = string.Join(", ", project.BuildDependencies.Select(dependency => dependency.FileName));
            key.AddPlain(KeyPartKind.Setting, "build dependencies in its solution", fileNames);
        }
    }

    /// <summary>Replaces the workspace's path, so that checkouts at different paths get the same key.</summary>
    private static string MaskRoot(string value, string rootFolder) =>
        value
            .Replace(MSBuildProperties.Escape(rootFolder), RootPlaceholder, PathCase.Comparison)
            .Replace(rootFolder, RootPlaceholder, PathCase.Comparison);

    /// <summary>
    /// Whether the configuration and platform that the solution gives the project can make it build differently than it
    /// does alone.
    /// </summary>
    private static bool CanMappingChangeBuild(
        DotNetProject project,
        ProjectConfiguration mapping,
        IReadOnlyDictionary<string, string> taskProperties
    )
    {
        var withoutSolution = new ProjectConfiguration(
            project.Globals.GetRequestedValue("Configuration", taskProperties) ?? "Debug",
            project.Globals.GetRequestedValue("Platform", taskProperties) ?? "AnyCPU",
            IsBuilt: true
        );
        if (mapping != withoutSolution)
            return true;

        // The values are MSBuild's defaults or the requested ones. But a project that reads or sets these properties
        // may have defaults of its own, which the solution then overrides.
        var readNames = project.Evaluation.PropertiesRead;
        return readNames.Contains("Configuration", StringComparer.OrdinalIgnoreCase)
            || readNames.Contains("Platform", StringComparer.OrdinalIgnoreCase);
    }
}
