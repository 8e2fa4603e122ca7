using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>What a CI service says that a pull request, or an entry of a merge queue, will be merged into.</summary>
/// <param name="Branch">The branch's short name. Null if the service names only a commit.</param>
/// <param name="Commits">Commits that stand for the branch in a checkout that did not fetch it.</param>
internal sealed partial record PullRequestTarget(string? Branch, IReadOnlyList<string> Commits)
{
    /// <summary>These hold the target branch on GitHub, on GitLab (both <c>CI_</c>) and on Azure.</summary>
    private static readonly string[] BranchVariables =
    [
        "GITHUB_BASE_REF",
        "CI_MERGE_REQUEST_TARGET_BRANCH_NAME",
        "CI_EXTERNAL_PULL_REQUEST_TARGET_BRANCH_NAME",
        "SYSTEM_PULLREQUEST_TARGETBRANCH",
    ];

    /// <summary>GitLab sets the first only for merged results and merge trains.</summary>
    private static readonly string[] CommitVariables =
    [
        "CI_MERGE_REQUEST_TARGET_BRANCH_SHA",
        "CI_MERGE_REQUEST_DIFF_BASE_SHA",
    ];

    /// <summary>These hold the ref that is being built, on GitHub and on Azure Pipelines.</summary>
    private static readonly string[] BuiltRefVariables = ["GITHUB_REF", "BUILD_SOURCEBRANCH"];

    /// <summary>Reads the CI service's variables. Null if this run is not for a pull request or a queue.</summary>
    public static PullRequestTarget? Read(IReadOnlyDictionary<string, string> environment)
    {
        IEnumerable<string> GetValues(string[] names) =>
            names.Select(name => environment.GetValueOrDefault(name, "")).Where(value => value != "");

        var fromEvent = ReadGitHubEvent(environment.GetValueOrDefault("GITHUB_EVENT_PATH", ""));
        var branch = GetValues(BranchVariables).FirstOrDefault()
            ?? fromEvent.Branch
            ?? GetValues(BuiltRefVariables).Select(FindQueueTarget).FirstOrDefault();
        var commits = GetValues(CommitVariables).Concat(fromEvent.Commits).ToList();
        if (branch is null && commits.Count == 0)
            return null;

        return new PullRequestTarget(branch is null ? null : BaseCandidate.ShortenBranch(branch), commits);
    }

    /// <summary>
    /// Reads <c>{"merge_group": {"base_ref": "refs/heads/main", "base_sha": "1a2b"}}</c>, or
    /// <c>{"pull_request": {"base": {"sha": "1a2b"}}}</c>. A pull request's branch is in <c>GITHUB_BASE_REF</c>, which
    /// a merge queue's run lacks. A file that is missing or cannot be read names no target.
    /// </summary>
    private static PullRequestTarget ReadGitHubEvent(string file)
    {
        var unknown = new PullRequestTarget(Branch: null, Commits: []);
        if (!File.Exists(file))
            return unknown;

        try
        {
            using var json = TextFile.ParseJson(File.ReadAllBytes(file));
            var mergeGroup = json.RootElement.Get("merge_group");
            if (mergeGroup.ValueKind == JsonValueKind.Object)
                return new PullRequestTarget(mergeGroup.Get("base_ref").Text, [.. mergeGroup.Get("base_sha").Texts]);

            var pullRequestBase = json.RootElement.Get("pull_request").Get("base");
            return new PullRequestTarget(Branch: null, [.. pullRequestBase.Get("sha").Texts]);
        }
        catch (Exception error) when (error is JsonException || Disk.IsFailure(error))
        {
            return unknown;
        }
    }

    /// <summary>
    /// Reads the target from the temporary branch of GitHub's merge queue:
    /// <c>refs/heads/gh-readonly-queue/main/pr-7-abc</c> gives <c>main</c>. Null for any other ref.
    /// </summary>
    private static string? FindQueueTarget(string builtRef)
    {
        var match = QueueBranch().Match(builtRef);
        return match.Success ? match.Groups["target"].Value : null;
    }

    [GeneratedRegex("^refs/heads/gh-readonly-queue/(?<target>.+)/pr-[^/]+$")]
    private static partial Regex QueueBranch();
}
