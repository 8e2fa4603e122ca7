using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Model.Actions;

namespace Pando.Ecosystems.Tests.DotNet.Actions;

public class FormatActionTests
{
    private readonly TestRepo _repo = new();
    private readonly DotNetProject _app;
    private readonly DotNetProject _cafe;

    public FormatActionTests()
    {
        _app = _repo.CreateProject("App");
        _cafe = _repo.CreateProject("Café");
        _repo.Write("App/Crème.cs", "");
        _repo.Write("Café/A.cs", "");
    }

    [Fact]
    public void A_finding_fails_only_its_own_project() =>
        Assert.Equal([0, 2], SplitFinding("Café/A.cs", "Café/Café.csproj", _app, _cafe));

    [Fact]
    public void A_finding_in_a_referenced_project_fails_none_of_the_batch()
    {
        TestRepo.Reference(_app, _cafe);

        Assert.Equal([0], SplitFinding("Café/A.cs", "Café/Café.csproj", _app));
    }

    [Theory]
    [InlineData("Caf\uFFFD/A.cs", "Caf\uFFFD/Caf\uFFFD.csproj")]
    [InlineData("App/Cr\uFFFDme.cs", "App/App.csproj")]
    public void A_finding_with_a_garbled_path_gives_up_the_batch(string file, string project) =>
        Assert.Null(SplitFinding(file, project, _app, _cafe));

    /// <summary>The exit code of each project of the batch, after a run with one finding.</summary>
    private List<int>? SplitFinding(string file, string project, params DotNetProject[] batch)
    {
        var context = _repo.CreateContext(_app, _cafe);
        var inputs = new DotNetInputs(context.Checkout, context.Projects, context.Solutions);
        var action = FormatAction.CreateCheck(batch[0], context, inputs);
        var finding = $"{_repo.GetFullPath(file)}(1,2): error WHITESPACE: Fix it. [{_repo.GetFullPath(project)}]";

        var results = action.SplitByProject(new CapturedOutput(2, finding), [.. batch]);
        return results?.ConvertAll(result => result.ExitCode);
    }
}
