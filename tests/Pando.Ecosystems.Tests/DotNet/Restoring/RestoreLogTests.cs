using Pando.Ecosystems.DotNet.Restoring;

namespace Pando.Ecosystems.Tests.DotNet.Restoring;

public class RestoreLogTests
{
    [Fact]
    public void An_error_fails_its_project_and_those_that_reference_it()
    {
        var repo = new TestRepo();
        var app = repo.CreateProject("App");
        var lib = repo.CreateProject("Lib");
        var tool = repo.CreateProject("Tool");
        TestRepo.Reference(app, lib);
        var error = $"{lib.Evaluation.Project} : error NU1101: no such package";
        var log = $"{tool.Evaluation.Project} : warning NU1603: another version\n{error}\n{error}\n";

        var errors = RestoreLog.GetErrorsByProject(log, [app, lib, tool]);

        Assert.Equal([app, lib], errors.Keys);
        Assert.Equal([error, error], errors.Values);
    }

    [WindowsFact]
    public void An_error_may_name_its_project_in_another_case()
    {
        var app = new TestRepo().CreateProject("App");
        var log = $"{app.Evaluation.Project.ToUpperInvariant()} : error NU1101: no such package";

        Assert.Equal([app], RestoreLog.GetErrorsByProject(log, [app]).Keys);
    }
}
