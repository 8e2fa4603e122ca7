using Pando.Ecosystems.DotNet;
using Pando.Ecosystems.DotNet.Loading;
using Pando.MSBuild.Protocol;
using Pando.Platform;

namespace Pando.Ecosystems.Tests.DotNet.Loading;

public class EvaluationHasherTests
{
    [Theory]
    [InlineData("Directory.Build.props", true)]
    [InlineData("global.json", true)]
    [InlineData("App/optional.props", true)]
    [InlineData("App/obj/probed.txt", false)]
    [InlineData("App/Program.cs", false)]
    public void A_file_changes_the_key_only_if_it_can_change_the_evaluation(string path, bool isChanged)
    {
        using var repo = new TemporaryRepo();
        var project = repo.CreateProject("App", "BaseIntermediateOutputPath=obj/");
        project.Evaluation.Imports.Add(repo.Write("Directory.Build.props", "<Project />"));
        project.Evaluation.ProbedPaths.Add(repo.GetFullPath("App/optional.props"));
        project.Evaluation.ProbedPaths.Add(repo.GetFullPath("App/obj/probed.txt"));
        var keyBefore = ComputeKey(repo, project);

        repo.Write(path, "other");

        Assert.Equal(isChanged, ComputeKey(repo, project) != keyBefore);
    }

    private static Digest ComputeKey(TestRepo repo, DotNetProject project)
    {
        var none = TestRepo.ParseProperties();
        var hasher = new EvaluationHasher(repo.OpenCheckout(), new BuildVariables(none), []);
        var query = new EvaluationQuery(project.Evaluation.Project, none, WithPackages: false);
        return hasher.ComputeKey(project.Evaluation, query, project.Sdk!);
    }
}
