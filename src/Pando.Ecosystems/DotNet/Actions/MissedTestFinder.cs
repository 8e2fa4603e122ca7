using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// Finds tests in a project's sources that will not run, which <c>dotnet test</c> would report as a pass. Either a test
/// project lacks the adapter through which VSTest finds tests, or a project uses a test framework but is not marked as
/// a test project.
/// </summary>
internal sealed partial class MissedTestFinder(Checkout checkout, DotNetProject project, TestProject tests)
{
    /// <summary>The warning to give, or null if no tests seem to be missed.</summary>
    /// <param name="getPackages">Gives the packages that the project's restore resolved.</param>
    public string? ExplainWhyTestsDoNotRun(Func<IEnumerable<ResolvedPackage>> getPackages)
    {
        var mayMissTests = tests.IsTest ? LacksAdapter() : SeemsMeantForTests(getPackages);
        if (!mayMissTests || FindSourceWithTests() is not { } source)
            return null;

        if (tests.IsTest)
        {
            return $"{source} has tests that VSTest will not find, "
                + $"since {project.FileName} lacks the test SDK or an adapter. "
                + "Reference Microsoft.NET.Test.Sdk and the adapter of its framework, "
                + "such as xunit.runner.visualstudio.";
        }

        return $"{source} has tests that do not run, since {project.FileName} is no test project. "
            + "Reference Microsoft.NET.Test.Sdk and an adapter, or set IsTestProject to false.";
    }

    [GeneratedRegex(@"\A(?:xunit|nunit|mstest|tunit)\b", RegexOptions.IgnoreCase)]
    private static partial Regex TestFrameworkId();

    /// <summary>Matches a test attribute in C#, F# or Visual Basic, unless its line is a comment.</summary>
    [GeneratedRegex(
        @"^(?!\s*(?://|')).*?[\[<]\s*(?:[\w.]+\.)?(?:Fact|Theory|Test|TestCase|TestMethod|DataTestMethod)\s*[\]>(,]",
        RegexOptions.Multiline
    )]
    private static partial Regex TestAttribute();

    private static bool ProvidesAdapter(DotNetProject referenced)
    {
        if (referenced.Evaluation.HasFeature(ProjectFeatures.HasTestAdapter))
            return true;

        var assemblies = referenced.Evaluation.GetPaths("TargetPath");
        return assemblies.Any(path => path.EndsWith(Evaluation.AdapterSuffix, StringComparison.OrdinalIgnoreCase));
    }

    private bool LacksAdapter()
    {
        // Before a restore, it is not known which adapters the packages bring.
        if (tests.IsSelfRunning || tests.HasVSTestAdapter || !project.HasPackageImports)
            return false;

        // VSTest may also find an adapter that is not among the project's own items.
        var hasAdapterPath = project.Evaluation.GetProperty("VSTestTestAdapterPath") is not null;
        return !hasAdapterPath && !project.GetTransitiveReferences().Any(ProvidesAdapter);
    }

    private bool SeemsMeantForTests(Func<IEnumerable<ResolvedPackage>> getPackages) =>
        !HasOptedOut() && getPackages().Any(package => TestFrameworkId().IsMatch(package.Id));

    /// <summary>
    /// Whether the project file itself sets <c>IsTestProject</c> to false. A default in a shared props file does not
    /// count, since it says nothing about this project.
    /// </summary>
    private bool HasOptedOut()
    {
        if (!project.Evaluation.HasValue("IsTestProject", "false"))
            return false;

        var projectText = TextFile.TryRead(project.Evaluation.Project) ?? "";
        return projectText.Contains("IsTestProject", StringComparison.OrdinalIgnoreCase);
    }

    private WorkspacePath? FindSourceWithTests()
    {
        foreach (var file in checkout.Sources.Listing.GetFilesUnder(project.Manifest.Parent))
        {
            if (FullPaths.GetExtension(file.Value) is not (".cs" or ".fs" or ".vb"))
                continue;

            var text = checkout.Root.ReadTextOrEmpty(file);
            if (TestAttribute().IsMatch(text))
                return file;
        }

        return null;
    }
}
