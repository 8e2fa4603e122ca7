using System.Text;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Platform;

namespace Pando.Ecosystems.Tests.DotNet.Solutions;

public class SolutionFilesTests
{
    [Theory]
    [InlineData("App", null, "Debug AnyCPU True")]
    [InlineData("App", "release", "Release AnyCPU True")]
    [InlineData("Lib", "Release", "Debug AnyCPU True")]
    [InlineData("Tool", "Debug", "Debug AnyCPU False")]
    [InlineData("App", "Staging", null)]
    [InlineData("Absent", "Debug", null)]
    public void A_solution_maps_its_configuration_to_each_project(string name, string? configuration, string? expected)
    {
        var repo = new TestRepo();
        var project = repo.GetFullPath($"{name}/{name}.csproj");

        var mapping = SampleSolution.Parse(repo).MapConfiguration(project, configuration, platform: null);

        Assert.Equal(
            expected,
            mapping is null ? null : $"{mapping.Configuration} {mapping.Platform} {mapping.IsBuilt}"
        );
    }

    [Fact]
    public void A_file_in_UTF16_with_a_declaration_and_CRLF_is_read()
    {
        var repo = new TestRepo();
        var text = "\uFEFF<?xml version=\"1.0\" encoding=\"utf-16\"?>\n" + SampleSolution.Text;
        var content = Encoding.Unicode.GetBytes(text.ReplaceLineEndings("\r\n"));

        var solution = SolutionFiles.Parse(repo.GetFullPath("All.slnx"), content);

        var dependencies = solution.GetBuildDependencies(repo.GetFullPath("App/App.csproj"));
        Assert.Equal([repo.GetFullPath("Lib/Lib.csproj")], dependencies);
    }

    [Theory]
    [InlineData("All.slnx", "<Solution>", "All.slnx cannot be read: ")]
    [InlineData("All.sln", "nonsense", "All.sln cannot be read: ")]
    [InlineData("All.slnf", "{}", "All.slnf names no solution under 'solution.path'.")]
    [InlineData("All.txt", "text", "All.txt is no solution. --solution takes a .sln, .slnx or .slnf file.")]
    public void A_bad_file_is_an_error_for_the_user(string name, string text, string expected)
    {
        using var repo = new TemporaryRepo();
        var file = repo.Write(name, text);

        var error = Assert.Throws<UsageException>(() => SolutionFiles.Read(file));

        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void A_filter_lists_its_projects_from_the_folder_of_its_solution()
    {
        using var repo = new TemporaryRepo();
        var solution = repo.Write("All.slnx", SampleSolution.Text);
        var json = """{"solution": {"path": "..\\All.slnx", "projects": ["Lib\\Lib.csproj"]}}""";
        var filter = repo.Write("filters/Lib.slnf", json);

        Assert.Equal([repo.GetFullPath("Lib/Lib.csproj")], SolutionFiles.ReadProjectPaths(filter));
        Assert.Equal(solution, SolutionFiles.Read(filter).File);
    }

    [Fact]
    public void A_temporary_solution_lists_its_projects_until_it_is_disposed()
    {
        using var repo = new TemporaryRepo();
        var solution = TemporarySolution.Create(repo.OpenCheckout(), [repo.CreateProject("App")]);

        Assert.Equal([repo.GetFullPath("App/App.csproj")], SolutionFiles.ReadProjectPaths(solution.FullPath));

        solution.Dispose();
        Assert.False(File.Exists(solution.FullPath));
    }
}
