using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// Whether a project has tests, and what runs them. Once it is restored, its properties say so, as they do to
/// <c>dotnet test</c>. Before that, the names of its packages give an estimate.
/// </summary>
internal sealed partial class TestProject(DotNetProject project)
{
    private const string IsApplication = "IsTestingPlatformApplication";

    private readonly Evaluation _evaluation = project.Evaluation;

    /// <summary>The properties under each target framework for which it has tests.</summary>
    public List<Dictionary<string, string>> Frameworks => field ??= _evaluation.Frameworks.FindAll(HasTests);

    public bool IsTest => Frameworks.Count > 0;

    /// <summary>Whether <c>global.json</c> turns <c>dotnet test</c> into the runner of Microsoft.Testing.Platform.</summary>
    public bool IsPlatformMode
    {
        get
        {
            try
            {
                using var json = TextFile.ParseJson(
                    (project.GlobalFile is { } file ? Disk.TryRead(file) : null) ?? "{}"u8.ToArray()
                );
                return "Microsoft.Testing.Platform".Equals(
                    json.RootElement.Get("test").Get("runner").Text,
                    StringComparison.OrdinalIgnoreCase
                );
            }
            catch (JsonException)
            {
                return false;
            }
        }
    }

    /// <summary>Whether the project is a program that runs its own tests. VSTest would find none in it, and pass.</summary>
    public bool RunsItself =>
        CanRunItself
        && (
            !HasAdapter
            || _evaluation.Has("TestingPlatformDotnetTestSupport")
            || _evaluation.Has("UseMicrosoftTestingPlatformRunner")
        );

    /// <summary>An xunit 3 program can run itself even with Microsoft.Testing.Platform turned off.</summary>
    private bool CanRunItself =>
        _evaluation.Has(IsApplication)
        || _evaluation.Has("EnableMSTestRunner")
        || _evaluation.Has("EnableNUnitRunner")
        || project.Declared.Packages.Keys.Any(TestPackages.BringsTestingPlatform)
        || project.Uses("xunit.v3.core");

    private bool HasAdapter
    {
        get
        {
            var hasHost =
                project.Declared.Packages.Keys.Any(TestPackages.BringsVSTest) || project.Uses("Microsoft.NET.Test.Sdk");
            if (project.IsRestored)
                return hasHost && _evaluation.Features.HasFlag(ProjectFeatures.HasTestAdapter);
            return hasHost
                && !project.Uses("TUnit")
                && (!project.Uses("xunit") || project.Uses("xunit.runner.visualstudio"));
        }
    }

    /// <summary>Whether a project that it references passes the test SDK on to it.</summary>
    private bool InheritsTestSdk =>
        project.References.Exists(reference =>
            reference.Project.Declared.PassedOn.Any(TestPackages.BringsVSTest)
            && !_evaluation.NotForCode.Contains(reference.Project.Declared.Project)
        );

    /// <summary>Why tests that its sources seem to hold will not run, or null. <c>dotnet test</c> passes such a project.</summary>
    /// <param name="checkout">The files.</param>
    /// <param name="packages">Gives the packages that its restore resolved.</param>
    public string? WhyTestsDoNotRun(Checkout checkout, Func<IEnumerable<ResolvedPackage>> packages)
    {
        if (IsTest && (RunsItself || HasAdapter || !project.IsRestored || NamesAdapters))
            return null;
        if (!IsTest && (IsDeclaredNoTest || !packages().Any(package => TestFramework().IsMatch(package.Id))))
            return null;

        var source = checkout
            .Sources.Listing.Under(project.Manifest.Parent)
            .ToArray()
            .Where(file => Path.GetExtension(file.Value) is ".cs" or ".fs" or ".vb")
            .Select(file => file.Value)
            .FirstOrDefault(file => TestAttribute().IsMatch(TextFile.TryRead(checkout.Root.Absolute(new(file))) ?? ""));
        if (source is null)
            return null;

        return IsTest
            ? $"{source} has tests that VSTest will not find, since {project.FileName} lacks the test SDK or an adapter. Reference Microsoft.NET.Test.Sdk and the adapter of its framework, such as xunit.runner.visualstudio."
            : $"{source} has tests that do not run, since {project.FileName} is no test project. Reference Microsoft.NET.Test.Sdk and an adapter, or set IsTestProject to false.";
    }

    /// <summary>VSTest may then find an adapter that is not among the project's items.</summary>
    private bool NamesAdapters =>
        _evaluation.Property("VSTestTestAdapterPath") is not null
        || project
            .WithReferences()
            .Skip(1)
            .Any(below =>
                below.Evaluation.Features.HasFlag(ProjectFeatures.HasTestAdapter)
                || below
                    .Evaluation.Paths("TargetPath")
                    .Any(path => path.EndsWith(Evaluation.AdapterSuffix, StringComparison.OrdinalIgnoreCase))
            );

    /// <summary>A default in a shared props file says nothing about this project in particular.</summary>
    private bool IsDeclaredNoTest =>
        _evaluation.Has("IsTestProject", "false")
        && TextFile.TryRead(_evaluation.Project)?.Contains("IsTestProject", StringComparison.OrdinalIgnoreCase) == true;

    [GeneratedRegex(@"\A(?:xunit|nunit|mstest|tunit)\b", RegexOptions.IgnoreCase)]
    private static partial Regex TestFramework();

    [GeneratedRegex(
        @"^(?!\s*(?://|')).*?[\[<]\s*(?:[\w.]+\.)?(?:Fact|Theory|Test|TestCase|TestMethod|DataTestMethod)\s*[\]>(,]",
        RegexOptions.Multiline
    )]
    private static partial Regex TestAttribute();

    private bool HasTests(Dictionary<string, string> framework)
    {
        var isApplication = "true".Equals(
            framework.GetValueOrDefault(IsApplication),
            StringComparison.OrdinalIgnoreCase
        );
        if (bool.TryParse(framework.GetValueOrDefault("IsTestProject"), out var said))
            return said || (isApplication && IsPlatformMode);
        if (project.IsRestored)
            return isApplication;

        return isApplication
            || project.Declared.Packages.Keys.Any(TestPackages.MakesTestProject)
            || InheritsTestSdk
            || (CanRunItself && (project.Uses("MSTest") || project.Uses("NUnit")));
    }
}
