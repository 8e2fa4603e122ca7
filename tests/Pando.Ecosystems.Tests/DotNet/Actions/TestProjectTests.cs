using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Restoring;

namespace Pando.Ecosystems.Tests.DotNet.Actions;

public class TestProjectTests
{
    [Theory]
    [InlineData("xunit", false, false)]
    [InlineData("Microsoft.NET.Test.Sdk xunit xunit.runner.visualstudio", true, false)]
    [InlineData("Microsoft.NET.Test.Sdk xunit.v3 xunit.runner.visualstudio", true, false)]
    [InlineData("xunit.v3", true, true)]
    [InlineData("Microsoft.NET.Test.Sdk TUnit", true, true)]
    public void Before_a_restore_the_packages_give_an_estimate(string packages, bool isTest, bool isSelfRunning)
    {
        var project = new TestRepo().CreateProject("T");
        foreach (var id in packages.Split(' '))
            project.Declared.Packages[id] = "1.0";

        var tests = new TestProject(project);

        Assert.Equal(isTest, tests.IsTest);
        Assert.Equal(isSelfRunning, tests.IsSelfRunning);
    }

    [Theory]
    [InlineData("[Fact] void A() { }", true)]
    [InlineData("\r\n  [Xunit.Theory, InlineData(1)]", true)]
    [InlineData("// [Fact]", false)]
    public void Tests_in_a_project_without_the_test_SDK_are_reported(string source, bool isReported)
    {
        using var repo = new TemporaryRepo();
        repo.Write("T/A.cs", source);
        var project = repo.CreateProject("T");
        var finder = new MissedTestFinder(repo.OpenCheckout(), project, new TestProject(project));

        var warning = finder.ExplainWhyTestsDoNotRun(() => [new ResolvedPackage("xunit.core", "2.0", "")]);

        const string Expected =
            "T/A.cs has tests that do not run, since T.csproj is no test project. "
            + "Reference Microsoft.NET.Test.Sdk and an adapter, or set IsTestProject to false.";
        Assert.Equal(isReported ? Expected : null, warning);
    }
}
