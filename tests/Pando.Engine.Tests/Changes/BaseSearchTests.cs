using Pando.Engine.Changes;

namespace Pando.Engine.Tests.Changes;

public class BaseSearchTests
{
    [Theory]
    [InlineData("flag", "target", "config", "flag")]
    [InlineData(null, "target", "config", "refs/remotes/origin/target refs/heads/target")]
    [InlineData(null, "", "config", "config")]
    [InlineData(null, "", null, "refs/remotes/origin/HEAD refs/heads/main refs/heads/master")]
    public void The_flag_goes_before_the_pull_request_and_that_before_the_config(
        string? flag,
        string pullRequestTarget,
        string? configured,
        string expected
    )
    {
        var environment = new Dictionary<string, string> { ["GITHUB_BASE_REF"] = pullRequestTarget };

        var search = BaseSearch.Choose(flag, configured, environment);

        Assert.Equal(expected, string.Join(' ', search.Candidates.Select(candidate => candidate.Revision)));
    }

    [Theory]
    [InlineData("CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "develop", "develop")]
    [InlineData("SYSTEM_PULLREQUEST_TARGETBRANCH", "refs/heads/release/1", "release/1")]
    [InlineData("GITHUB_REF", "refs/heads/gh-readonly-queue/release/1/pr-7-abc", "release/1")]
    [InlineData("GITHUB_REF", "refs/heads/main", null)]
    public void Each_service_names_the_target_branch_in_its_own_way(string variable, string value, string? expected)
    {
        var target = PullRequestTarget.Read(new Dictionary<string, string> { [variable] = value });

        Assert.Equal(expected, target?.Branch);
    }

    [Theory]
    [InlineData("""{ "merge_group": { "base_ref": "refs/heads/main", "base_sha": "abc" } }""", "main at abc")]
    [InlineData("\uFEFF{\r\n\"pull_request\": { \"base\": { \"sha\": \"abc\" } } }\r\n", " at abc")]
    [InlineData("""{ "ref": "refs/heads/main" }""", null)]
    [InlineData("{ not json", null)]
    public void The_event_file_of_GitHub_gives_the_target(string json, string? expected)
    {
        var file = Path.GetTempFileName();
        try
        {
            File.WriteAllText(file, json);

            var target = PullRequestTarget.Read(new Dictionary<string, string> { ["GITHUB_EVENT_PATH"] = file });

            Assert.Equal(expected, target is null ? null : $"{target.Branch} at {target.Commits.Single()}");
        }
        finally
        {
            File.Delete(file);
        }
    }
}
