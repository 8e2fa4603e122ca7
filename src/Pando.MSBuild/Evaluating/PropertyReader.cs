using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>Reads a project's properties: the values that pando asks for, and the files that they name.</summary>
internal sealed class PropertyReader(ProjectContext context)
{
    private static readonly string[] AlwaysReported = """
        TargetFramework TargetFrameworkIdentifier Configuration OutputType Description PandoTags UsingMicrosoftNETSdk
        RuntimeIdentifier TargetPath OutDir IntermediateOutputPath BaseOutputPath BaseIntermediateOutputPath
        MSBuildProjectExtensionsPath ProjectAssetsFile CleanFile
        IsPackable PackAsTool IsPublishable PackRelease PublishRelease NuGetLockFilePath
        DirectoryPackagesPropsPath ManagePackageVersionsCentrally CentralPackageTransitivePinningEnabled
        IsTestProject IsTestingPlatformApplication TestingPlatformDotnetTestSupport UseMicrosoftTestingPlatformRunner
        EnableMSTestRunner EnableNUnitRunner TestingPlatformCommandLineArguments RunSettingsFilePath PlatformTarget
        NuGetAudit Platform SolutionDir CollectCoverage CoverletOutput
        AssemblyName RootNamespace PackageId Version LangVersion Nullable ImplicitUsings TreatWarningsAsErrors
        IsAspireHost
        """.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>The properties that name a file which the compiler writes.</summary>
    private static readonly string[] OutputProperties = ["DocumentationFile", "ErrorLog"];

    private readonly Project _project = context.Project;

    /// <summary>
    /// The non-empty values of the properties that pando itself uses, of any that adjust VSTest, of the extra ones, and
    /// of all that the repository's files set, which the workspace's rules may check.
    /// </summary>
    public Dictionary<string, string> GetReportedValues(IEnumerable<string> extraProperties)
    {
        var found = _project.Properties.Where(IsWorthReporting).Select(property => property.Name);
        var names = AlwaysReported.Concat(found).Concat(extraProperties).Distinct(StringComparer.OrdinalIgnoreCase);
        return names.Where(IsSet).ToDictionary(name => name, _project.GetPropertyValue);
    }

    /// <summary>Records the files that the properties name as inputs or outputs, and notes any build event.</summary>
    public void Read()
    {
        ReadOutputs();
        if (IsSet("PreBuildEvent") || IsSet("PostBuildEvent"))
            context.Evaluation.Features |= ProjectFeatures.RunsPrograms;

        // A key file, a rule set, an icon: a build may read whatever a property names.
        var values = _project.Properties.Where(MayNameInput).SelectMany(GetValues);
        foreach (var value in values)
            context.AddInputFile(Paths.ResolveLikelyFile(context.Folder, value));
    }

    private static string[] GetValues(ProjectProperty property) => Paths.Split(property.EvaluatedValue);

    private bool IsSet(string name) => _project.GetPropertyValue(name) != "";

    /// <summary>A property's predecessor is the definition that it overrides, as when the SDK adds to it.</summary>
    private bool IsWorthReporting(ProjectProperty property) =>
        property.Name.StartsWith("VSTest", StringComparison.OrdinalIgnoreCase)
        || context.IsFromRepository(property.Xml)
        || context.IsFromRepository(property.Predecessor?.Xml);

    private bool MayNameInput(ProjectProperty property)
    {
        if (OutputProperties.Contains(property.Name))
            return false;

        // Every project of a solution gets these two and few read the solution file, so it does not count as an input.
        if (property.IsGlobalProperty)
            return property.Name is not ("SolutionPath" or "SolutionFileName");

        return context.IsCustom(property.Xml) || context.IsCustom(property.Predecessor?.Xml);
    }

    private void ReadOutputs()
    {
        foreach (var name in OutputProperties)
        {
            // Options may follow the path, as in "errors.sarif,version=2.1".
            var path = context.Resolve(_project.GetPropertyValue(name).Split(',', ';')[0]);
            if (path is not null)
                context.Evaluation.WrittenPaths.Add(path);
        }

        var packsOnBuild = _project.GetPropertyValue("GeneratePackageOnBuild");
        if (!packsOnBuild.Equals("true", StringComparison.OrdinalIgnoreCase))
            return;

        var folder = context.ResolveProperty("PackageOutputPath");
        if (folder is not null)
            context.Evaluation.WrittenPaths.Add(Path.Join(folder, _project.GetPropertyValue("PackageId") + ".*nupkg"));
    }
}
