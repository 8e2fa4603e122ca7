using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet;

public class DotNetContextTests
{
    [Fact]
    public void Output_folders_in_two_cases_are_shared_where_the_disk_ignores_case()
    {
        var repo = new TestRepo();
        var app = repo.CreateProject("App", "OutDir=../out/");
        var lib = repo.CreateProject("Lib", "OutDir=../OUT/");

        Assert.Equal(PathCase.IsIgnored, repo.CreateContext(app, lib).ShouldRecordItems(app));
    }
}
