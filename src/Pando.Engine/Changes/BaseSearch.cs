using Pando.Platform.Git;

namespace Pando.Engine.Changes;

/// <summary>
/// Where to look for the base, which is the revision from which changes are measured. The three lists are tried in
/// order, and the first revision that this clone has wins.
/// </summary>
/// <param name="RequestedName">
/// The base's name, for the error if it is not found. Null if nobody named a base, in which case HEAD may serve.
/// </param>
/// <param name="Candidates">The revisions to try first. Most clones have one of them.</param>
/// <param name="RemoteBranches">The branches to look for on every remote, if no candidate exists.</param>
/// <param name="LastResorts">The revisions to try after those.</param>
internal sealed record BaseSearch(
    string? RequestedName,
    IReadOnlyList<BaseCandidate> Candidates,
    IReadOnlyList<string> RemoteBranches,
    IReadOnlyList<string> LastResorts
)
{
    public const string Origin = "origin";

    /// <summary>
    /// Searches for the first of these that is given: <c>--base</c>, the pull request's target, the config's base, and
    /// the main branch.
    /// </summary>
    public static BaseSearch Choose(
        string? baseFlag,
        string? configuredBase,
        IReadOnlyDictionary<string, string> environment
    )
    {
        if (baseFlag is not null)
            return ForRevision(baseFlag);

        var target = PullRequestTarget.Read(environment);
        if (target is not null)
            return ForPullRequest(target);

        return configuredBase is null ? ForMainBranch() : ForRevision(configuredBase);
    }

    /// <summary>Lists the revisions to try if no candidate exists. This takes another git process.</summary>
    public List<BaseCandidate> ListFallbacks(GitRepository git)
    {
        var onRemotes = ListRemotes(git)
            .SelectMany(remote => RemoteBranches.Select(branch => BaseCandidate.ForRemoteBranch(remote, branch)));
        return [.. onRemotes, .. LastResorts.Select(BaseCandidate.ForRevision)];
    }

    /// <summary>Lists the remotes that have any branch here: origin, then upstream, then the rest by name.</summary>
    private static List<string> ListRemotes(GitRepository git)
    {
        var branches = git.TryQuery("for-each-ref", "--format=%(refname:lstrip=2)", BaseCandidate.RemotePrefix) ?? "";
        return branches
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Select(branch => branch.Split('/')[0])
            .Distinct()
            .OrderByDescending(remote => remote == Origin)
            .ThenByDescending(remote => remote == "upstream")
            .ToList();
    }

    /// <summary>A detached checkout has no local branches, so a branch's name is also tried on the remotes.</summary>
    private static BaseSearch ForRevision(string revision) =>
        new(
            RequestedName: revision,
            Candidates: [BaseCandidate.ForRevision(revision)],
            RemoteBranches: [BaseCandidate.ShortenBranch(revision)],
            LastResorts: []
        );

    /// <summary>
    /// Prefers the target branch to the commit that the CI service names. In a merge queue, that commit already
    /// includes the pull requests ahead of this one. GitHub can be set to merge them all once this run passes, so their
    /// changes must be tested too.
    /// </summary>
    private static BaseSearch ForPullRequest(PullRequestTarget target)
    {
        if (target.Branch is not { } branch)
            return new BaseSearch(target.Commits[0], Candidates: [], RemoteBranches: [], LastResorts: target.Commits);

        var onOrigin = BaseCandidate.ForRemoteBranch(Origin, branch);
        return new BaseSearch(
            RequestedName: onOrigin.Name,
            Candidates: [onOrigin, BaseCandidate.ForLocalBranch(branch)],
            RemoteBranches: [branch],
            LastResorts: target.Commits
        );
    }

    private static BaseSearch ForMainBranch() =>
        new(
            RequestedName: null,
            Candidates:
            [
                BaseCandidate.ForRemoteBranch(Origin, "HEAD"),
                BaseCandidate.ForLocalBranch("main"),
                BaseCandidate.ForLocalBranch("master"),
            ],
            RemoteBranches: ["HEAD", "main", "master"],
            LastResorts: ["HEAD"]
        );
}
