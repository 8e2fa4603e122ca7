using Microsoft.Build.Construction;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// Tells whether a project reads other files in another configuration. Nearly every project sets properties for
/// Release, but few of those change its files, and a second evaluation is slow.
/// </summary>
internal static class ConfigurationUse
{
    private const string ConfigurationReference = "$(Configuration";

    /// <summary>
    /// Estimates from the XML whether an item or an import depends on <c>$(Configuration)</c>, directly or through a
    /// property, or whether a property that depends on it names an existing file.
    /// </summary>
    public static bool ChangesFiles(ProjectContext context)
    {
        var elements = context
            .AllFiles.Where(file => !context.Files.IsInSdkOrPackage(file.FullPath))
            .SelectMany(file => file.AllChildren)
            .ToList();
        var varyingProperties = elements.OfType<ProjectPropertyElement>().Where(DependsOnConfiguration).ToList();
        var itemsAndImports = string.Concat(elements.Select(GetTextThatSelectsFiles));

        if (Contains(itemsAndImports, ConfigurationReference))
            return true;
        if (varyingProperties.Exists(property => Contains(itemsAndImports, $"$({property.Name})")))
            return true;
        return varyingProperties.Exists(property => NamesInputFile(property, context));
    }

    private static bool DependsOnConfiguration(ProjectPropertyElement property) =>
        Contains(property.Condition + property.Parent.Condition, ConfigurationReference);

    private static string GetTextThatSelectsFiles(ProjectElement element) =>
        element switch
        {
            ProjectItemElement item => item.Condition + item.Include,
            ProjectImportElement import => import.Condition + import.Project,
            ProjectItemGroupElement or ProjectImportGroupElement or ProjectWhenElement => element.Condition,
            _ => "",
        };

    private static bool NamesInputFile(ProjectPropertyElement property, ProjectContext context)
    {
        // The build writes this file.
        if (property.Name == "DocumentationFile")
            return false;

        var value = context.Expand(property.ContainingProject, property.Value);
        return File.Exists(context.Resolve(value));
    }

    private static bool Contains(string text, string part) => text.Contains(part, StringComparison.OrdinalIgnoreCase);
}
