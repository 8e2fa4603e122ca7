using Pando.Ecosystems.DotNet.Inputs;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Tests.DotNet.Inputs;

public class ProjectFileCollectorTests
{
    [Theory]
    [InlineData("nuget.config", true)]
    [InlineData("shared/.editorconfig", true)]
    [InlineData("shared/deep/Linked.CS", true)]
    [InlineData("shared/Excluded.cs", false)]
    [InlineData("assets/LICENSE", true)]
    [InlineData("App/obj/generated.props", false)]
    [InlineData("version.json", false)]
    public void It_lists_named_files_globs_and_implicit_configs(string path, bool isInput)
    {
        var repo = new TestRepo();
        var project = repo.CreateProject("App", "BaseIntermediateOutputPath=obj/");
        project.Evaluation.ProbedPaths.Add(repo.GetFullPath("App/obj/generated.props"));
        project.Evaluation.Globs.Add(
            $"{repo.GetFullPath("shared/**/*.cs")}\n!{repo.GetFullPath("shared/Excluded.cs")}"
        );
        project.Evaluation.Globs.Add(repo.GetFullPath("assets/*.*"));

        var files = new ProjectFileCollector(repo.OpenCheckout()).Collect(project);

        Assert.Equal(isInput, files.Matches(new WorkspacePath(path)));
    }

    [Fact]
    public void A_file_that_a_resource_file_embeds_is_an_input()
    {
        using var repo = new TemporaryRepo();
        repo.Write("App/Texts.resx", "<data type=\"ResXFileRef\">\r\n<value>..\\art\\c.txt;String</value></data>");

        var files = new ProjectFileCollector(repo.OpenCheckout()).Collect(repo.CreateProject("App"));

        Assert.Contains(new WorkspacePath("art/c.txt"), files.Files);
    }

    [WindowsFact]
    public void A_file_that_is_named_in_another_case_is_the_same_file()
    {
        using var repo = new TemporaryRepo();
        repo.Write("shared/Linked.cs", "");
        var project = repo.CreateProject("App");
        project.Evaluation.Files.UnionWith([repo.GetFullPath("SHARED/linked.CS"), repo.GetFullPath("out.txt")]);
        project.Evaluation.WrittenPaths.Add(repo.GetFullPath("OUT.txt"));

        var files = new ProjectFileCollector(repo.OpenCheckout()).Collect(project).Files;

        Assert.Contains("shared/Linked.cs", files.Select(file => file.Value));
        Assert.Contains(new WorkspacePath("shared/.editorconfig"), files);
        Assert.DoesNotContain(new WorkspacePath("out.txt"), files);
    }
}
