using Pando.Ecosystems.DotNet.Solutions;

namespace Pando.Ecosystems.Tests.DotNet.Solutions;

public class SolutionCatalogTests
{
    [Fact]
    public void A_project_in_two_solutions_gets_what_they_agree_on_unless_one_is_named()
    {
        using var repo = new TemporaryRepo();
        var app = repo.GetFullPath("App/App.csproj");
        var fullSolution = repo.Write("All.slnx", SampleSolution.Text);
        repo.Write("App.slnx", """<Solution><Project Path="App/App.csproj" /></Solution>""");

        var unnamed = new SolutionCatalog(repo.OpenCheckout(), []);
        var named = new SolutionCatalog(repo.OpenCheckout(), [fullSolution]);

        Assert.Equal(["SolutionDir", "SolutionExt"], unnamed.GetCommonProperties(app).Keys);
        Assert.Empty(unnamed.GetBuildDependencies(app));
        Assert.Equal("All", named.GetCommonProperties(app)["SolutionName"]);
        Assert.Equal([repo.GetFullPath("Lib/Lib.csproj")], named.GetBuildDependencies(app));
    }

    [Fact]
    public void A_broken_solution_in_the_workspace_is_only_a_warning()
    {
        using var repo = new TemporaryRepo();
        repo.Write("Broken.slnx", "<Solution>");
        var catalog = new SolutionCatalog(repo.OpenCheckout(), []);

        Assert.Empty(catalog.GetApplicableSolutions(repo.GetFullPath("App/App.csproj")));
        Assert.EndsWith(" Its projects are read without it.", Assert.Single(repo.Warnings));
    }
}
