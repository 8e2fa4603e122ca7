using Pando.Platform.Git;

namespace Pando.Engine.Changes;

/// <summary>Where to look for the base, in order.</summary>
/// <param name="Wanted">What to call the base if it is nowhere. Null where HEAD then stands in for it.</param>
/// <param name="Usual">The places that most clones have it in.</param>
/// <param name="Branches">The branches to look for on every remote, if it is in none of those.</param>
/// <param name="LastResorts">The revisions to try after that.</param>
internal sealed record BaseSearch(
    string? Wanted,
    IReadOnlyList<BaseCandidate> Usual,
    IReadOnlyList<string> Branches,
    IReadOnlyList<string> LastResorts
)
{
    public const string Origin = "origin";

    /// <summary>The flag goes first, then the pull request's target, then the config, then the main branch.</summary>
    public static BaseSearch Choose(string? given, string? configured, IReadOnlyDictionary<string, string> environment)
    {
        if (given is not null)
            return ForRevision(given);

        var target = PullRequestTarget.Read(environment);
        if (target is not null)
            return ForTarget(target);

        return configured is null ? ForMainBranch() : ForRevision(configured);
    }

    /// <summary>The places to try after the usual ones. Listing them takes another process.</summary>
    public List<BaseCandidate> ListFallbacks(GitRepository git)
    {
        var onRemotes = ListRemotes(git)
            .SelectMany(remote => Branches.Select(branch => BaseCandidate.Remote(remote, branch)));
        return [.. onRemotes, .. LastResorts.Select(BaseCandidate.AsWritten)];
    }

    /// <summary>The remotes that have any branch here, with the likeliest home of the main branch first.</summary>
    private static List<string> ListRemotes(GitRepository git)
    {
        var references = git.Ask("for-each-ref", "--format=%(refname:lstrip=2)", BaseCandidate.RemotePrefix) ?? "";
        return
        [
            .. references
                .Split('\n', StringSplitOptions.RemoveEmptyEntries)
                .Select(reference => reference.Split('/')[0])
                .Distinct()
                .OrderByDescending(remote => remote == Origin)
                .ThenByDescending(remote => remote == "upstream"),
        ];
    }

    /// <summary>A detached checkout has no local branches, so there a branch's name means that of a remote.</summary>
    private static BaseSearch ForRevision(string revision) =>
        new(revision, [BaseCandidate.AsWritten(revision)], [BaseCandidate.ShortenBranch(revision)], []);

    /// <summary>
    /// The branch goes before the commit that the service names. In a merge queue that commit holds the entries that
    /// are ahead, and GitHub can be set to merge those on the strength of this run alone.
    /// </summary>
    private static BaseSearch ForTarget(PullRequestTarget target)
    {
        if (target.Branch is not { } branch)
            return new(target.Commits[0], [], [], target.Commits);

        var onOrigin = BaseCandidate.Remote(Origin, branch);
        return new(onOrigin.Name, [onOrigin, BaseCandidate.Local(branch)], [branch], target.Commits);
    }

    private static BaseSearch ForMainBranch() =>
        new(
            Wanted: null,
            Usual: [BaseCandidate.Remote(Origin, "HEAD"), BaseCandidate.Local("main"), BaseCandidate.Local("master")],
            Branches: ["HEAD", "main", "master"],
            LastResorts: ["HEAD"]
        );
}
