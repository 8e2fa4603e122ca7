using System.Text.Json;
using Pando.MSBuild.Protocol;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// Decides whether a project has tests, and what runs them: VSTest, or the test program itself, as with
/// Microsoft.Testing.Platform. Once the project is restored, its properties say so, as they do to <c>dotnet test</c>.
/// Before that, the names of its packages give an estimate.
/// </summary>
internal sealed class TestProject(DotNetProject project)
{
    private const string IsApplicationProperty = "IsTestingPlatformApplication";

    private readonly Evaluation _evaluation = project.Evaluation;

    /// <summary>The project's properties, once for each target framework in which it has tests.</summary>
    public List<Dictionary<string, string>> Frameworks => field ??= _evaluation.Frameworks.FindAll(HasTests);

    public bool IsTest => Frameworks.Count > 0;

    /// <summary>Whether it is a program that runs its own tests. VSTest would find none in it, and pass.</summary>
    public bool IsSelfRunning => CanRunItself && (!HasVSTestAdapter || PrefersTestingPlatform);

    /// <summary>Whether it has both the test SDK and an adapter, which VSTest needs to find tests.</summary>
    public bool HasVSTestAdapter
    {
        get
        {
            if (!HasTestSdk)
                return false;
            if (project.HasPackageImports)
                return _evaluation.HasFeature(ProjectFeatures.HasTestAdapter);

            // TUnit has no adapter, and xunit's is a separate package.
            if (project.UsesPackage("TUnit"))
                return false;

            return !project.UsesPackage("xunit") || project.UsesPackage("xunit.runner.visualstudio");
        }
    }

    private bool HasTestSdk =>
        project.Declared.Packages.Keys.Any(TestPackages.BringsVSTest) || project.UsesPackage("Microsoft.NET.Test.Sdk");

    private bool PrefersTestingPlatform =>
        _evaluation.IsTrue("TestingPlatformDotnetTestSupport")
        || _evaluation.IsTrue("UseMicrosoftTestingPlatformRunner");

    /// <summary>An xunit 3 program can run itself even with Microsoft.Testing.Platform turned off.</summary>
    private bool CanRunItself =>
        _evaluation.IsTrue(IsApplicationProperty)
        || _evaluation.IsTrue("EnableMSTestRunner")
        || _evaluation.IsTrue("EnableNUnitRunner")
        || project.Declared.Packages.Keys.Any(TestPackages.BringsTestingPlatform)
        || project.UsesPackage("xunit.v3.core");

    /// <summary>The arguments that the project gives its own test program, under one target framework.</summary>
    public static IEnumerable<string> GetTestingPlatformArguments(Dictionary<string, string> framework)
    {
        var commandLine = framework.GetValueOrDefault("TestingPlatformCommandLineArguments", "");
        return Shell.SplitCommands(commandLine).SelectMany(words => words);
    }

    /// <summary>Whether <c>global.json</c> makes <c>dotnet test</c> use Microsoft.Testing.Platform.</summary>
    public bool UsesTestingPlatformMode()
    {
        try
        {
            using var json = OptionalJson.Read(project.GlobalJson);
            var runner = json.RootElement.Get("test").Get("runner").Text;
            return "Microsoft.Testing.Platform".Equals(runner, StringComparison.OrdinalIgnoreCase);
        }
        catch (JsonException)
        {
            return false;
        }
    }

    private bool HasTests(Dictionary<string, string> framework)
    {
        var applicationFlag = framework.GetValueOrDefault(IsApplicationProperty);
        var isApplication = "true".Equals(applicationFlag, StringComparison.OrdinalIgnoreCase);
        if (bool.TryParse(framework.GetValueOrDefault("IsTestProject"), out var isTestProject))
            return isTestProject || (isApplication && UsesTestingPlatformMode());
        if (isApplication)
            return true;

        return !project.HasPackageImports && HasTestPackages();
    }

    /// <summary>The estimate for a project that is not restored.</summary>
    private bool HasTestPackages()
    {
        if (project.Declared.Packages.Keys.Any(TestPackages.MakesTestProject))
            return true;
        if (project.ReferencedProjects.Any(PassesOnTestSdk))
            return true;

        return CanRunItself && (project.UsesPackage("MSTest") || project.UsesPackage("NUnit"));
    }

    /// <summary>Whether the test SDK's props and targets reach this project through the referenced one.</summary>
    private bool PassesOnTestSdk(DotNetProject referenced) =>
        referenced.Declared.PackagesWithPublicBuildAssets.Any(TestPackages.BringsVSTest)
        && !_evaluation.BuildOnlyReferences.Contains(referenced.Declared.Project);
}
