using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.Tests.DotNet.Solutions;

namespace Pando.Ecosystems.Tests.DotNet.Loading;

public class GlobalPropertiesTests
{
    private readonly TestRepo _repo = new();

    [Fact]
    public void The_task_overrides_the_solution_which_overrides_the_response_file()
    {
        var responseFile = new ResponseFile
        {
            Properties =
            {
                ["A"] = "rsp",
                ["B"] = "rsp",
                ["C"] = "rsp",
            },
        };
        var globals = new GlobalProperties("App.csproj", responseFile, _ => null)
        {
            SolutionProperties = TestRepo.ParseProperties("B=solution", "C=solution"),
        };
        var taskProperties = TestRepo.ParseProperties("c=task");

        Assert.Equal(["rsp", "solution", "task"], globals.GetForBuild(taskProperties).Values);
        Assert.Equal(["solution", "task"], globals.GetForCommandLine(taskProperties).Values);
    }

    [Fact]
    public void A_named_solution_maps_the_configuration_of_a_build_but_not_of_a_restore()
    {
        var globals = _repo.CreateProject("Lib").Globals with { NamedSolution = SampleSolution.Parse(_repo) };
        var release = TestRepo.ParseProperties("Configuration=Release");

        Assert.Equal("Debug", globals.GetForBuild(release)["Configuration"]);
        Assert.Equal("Release", globals.GetForRestore(release)["Configuration"]);
    }
}
