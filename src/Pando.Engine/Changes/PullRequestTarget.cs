using System.Text.Json;
using System.Text.RegularExpressions;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>What a CI service says that a pull request, or an entry of a merge queue, will be merged into.</summary>
/// <param name="Branch">The branch's short name. Null if the service names only a commit.</param>
/// <param name="Commits">Commits that stand for the branch in a checkout that did not fetch it.</param>
internal sealed partial record PullRequestTarget(string? Branch, IReadOnlyList<string> Commits)
{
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

    /// <summary>The ref that is being built, on GitHub and on Azure Pipelines.</summary>
    private static readonly string[] BuiltRefVariables = ["GITHUB_REF", "BUILD_SOURCEBRANCH"];

    /// <summary>Null if this run is for neither a pull request nor a merge queue.</summary>
    public static PullRequestTarget? Read(IReadOnlyDictionary<string, string> environment)
    {
        IEnumerable<string> ValuesOf(string[] names) =>
            names.Select(name => environment.GetValueOrDefault(name, "")).Where(value => value != "");

        var fromEvent = ReadGitHubEvent(environment.GetValueOrDefault("GITHUB_EVENT_PATH", ""));
        var branch = ValuesOf(BranchVariables).FirstOrDefault()
            ?? fromEvent.Branch
            ?? ValuesOf(BuiltRefVariables).Select(FindQueueTarget).FirstOrDefault();
        var commits = ValuesOf(CommitVariables).Concat(fromEvent.Commits).ToList();
        if (branch is null && commits.Count == 0)
            return null;

        return new(branch is null ? null : BaseCandidate.ShortenBranch(branch), commits);
    }

    /// <summary>A merge queue's run has no <c>GITHUB_BASE_REF</c>, so its target is in the event alone.</summary>
    private static PullRequestTarget ReadGitHubEvent(string file)
    {
        var unknown = new PullRequestTarget(null, []);
        if (!File.Exists(file))
            return unknown;

        try
        {
            using var json = TextFile.ParseJson(File.ReadAllBytes(file));
            var mergeGroup = json.RootElement.Get("merge_group");
            if (mergeGroup.ValueKind == JsonValueKind.Object)
                return new(mergeGroup.Get("base_ref").Text, [.. mergeGroup.Get("base_sha").Texts]);

            return new(null, [.. json.RootElement.Get("pull_request").Get("base").Get("sha").Texts]);
        }
        catch (Exception error) when (error is JsonException || Disk.IsFailure(error))
        {
            return unknown;
        }
    }

    private static string? FindQueueTarget(string builtRef)
    {
        var match = QueueBranch().Match(builtRef);
        return match.Success ? match.Groups["target"].Value : null;
    }

    [GeneratedRegex("^refs/heads/gh-readonly-queue/(?<target>.+)/pr-[^/]+$")]
    private static partial Regex QueueBranch();
}
