using System.Text;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Engine.Changes;

/// <summary>The two ends between which changes are measured.</summary>
/// <param name="Base">
/// The last commit that the tip shares with the revision that it is compared to. Null in a repository with no commit.
/// </param>
/// <param name="Head">The commit that <c>--head</c> names. Null means the work tree.</param>
/// <param name="Tip">The last commit of the range: <paramref name="Head"/>, or else git's <c>HEAD</c>.</param>
/// <param name="Description">The range in words.</param>
/// <param name="IsEverything">Whether every project counts as modified.</param>
internal sealed record ChangeRange(
    string? Base,
    string? Head,
    string? Tip,
    string Description,
    bool IsEverything = false
)
{
    private const int ShortHashLength = 7;
    private const int Sha1HashLength = 40;

    /// <summary>Azure Pipelines sets only the second.</summary>
    private static readonly string[] CiVariables = ["CI", "TF_BUILD"];

    private static bool IsInCi =>
        CiVariables.Any(name =>
            Command.InheritedVariables.GetValueOrDefault(name) is not (null or "" or "false" or "0")
        );

    /// <summary>Finds the commits that the flags, the CI service and the config stand for.</summary>
    /// <exception cref="UsageException">An end is unknown, or the history between them is missing.</exception>
    public static ChangeRange Resolve(GitRepository git, RangeOptions options, string? configuredBase)
    {
        var headName = options.Head ?? "HEAD";
        var search = BaseSearch.Choose(options.Base, configuredBase, Command.InheritedVariables);
        var commits = FindCommits(git, [headName, .. search.Candidates.Select(candidate => candidate.Revision)]);
        if (!commits.TryGetValue(headName, out var tip))
            return ResolveWithoutTip(git, options);

        var foundBase = PickBase(search.Candidates, commits) ?? FindFallbackBase(git, search);
        var mergeBase = foundBase.Commit == tip ? tip : git.TryQuery("merge-base", foundBase.Commit, tip);
        if (mergeBase is null)
            throw RangeErrors.CreateNoMergeBaseError(git, headName, foundBase.Name);

        var head = options.Head is null ? null : tip;

        // On a push to the main branch there is nothing to compare with, and CI must not pass by running nothing.
        if (options.Base is null && mergeBase == tip && IsInCi)
        {
            var reason =
                $"everything, since CI is set and {headName} is on {foundBase.Name} (give --base to narrow it)";
            return new ChangeRange(mergeBase, head, tip, reason, IsEverything: true);
        }

        var end = head is null ? "the work tree" : $"{headName} ({head[..ShortHashLength]})";
        var description = $"{foundBase.Name} ({mergeBase[..ShortHashLength]}) to {end}";
        var hasFallenBackToHead = search.RequestedName is null && foundBase.Name == "HEAD";
        if (hasFallenBackToHead)
            description += ". There is no origin/HEAD, main or master, so no commit counts: give --base";
        return new ChangeRange(mergeBase, head, tip, description);
    }

    /// <summary>Either <c>--head</c> names an unknown revision, or the repository has no commit yet.</summary>
    private static ChangeRange ResolveWithoutTip(GitRepository git, RangeOptions options)
    {
        if (options.Head is not null)
            throw RangeErrors.CreateUnknownRevisionError(git, "head", options.Head);
        if (options.Base is not null)
            throw RangeErrors.CreateUnknownRevisionError(git, "base", options.Base);

        return new ChangeRange(Base: null, Head: null, Tip: null, "the work tree, since there is no commit yet");
    }

    private static FoundBase FindFallbackBase(GitRepository git, BaseSearch search)
    {
        var fallbacks = search.ListFallbacks(git);
        var commits = FindCommits(git, [.. fallbacks.Select(candidate => candidate.Revision)]);
        return PickBase(fallbacks, commits)
            ?? throw RangeErrors.CreateUnknownRevisionError(git, "base", search.RequestedName ?? "origin/HEAD");
    }

    /// <summary>Picks the first candidate that git knows.</summary>
    private static FoundBase? PickBase(IReadOnlyList<BaseCandidate> candidates, Dictionary<string, string> commits)
    {
        var known = candidates.FirstOrDefault(candidate => commits.ContainsKey(candidate.Revision));
        return known is null ? null : new FoundBase(known.Name, commits[known.Revision]);
    }

    /// <summary>Finds the commit of each revision that git knows, with a single process.</summary>
    private static Dictionary<string, string> FindCommits(GitRepository git, string[] revisions)
    {
        // git reads one query on each line, such as "main^{commit}", and answers each with one line.
        var queries = string.Concat(revisions.Select(revision => $"{revision.ReplaceLineEndings(" ")}^{{commit}}\n"));
        var command = GitRepository.CreateCommand(git.Top, "cat-file", "--batch-check=%(objectname)");
        using var child = ChildProcess.Start(command, StreamRouting.Input | StreamRouting.SeparateErrors);

        // The write fails if git has already ended. The revisions that it did not answer then count as unknown.
        Disk.Try(() => child.Input.Write(Encoding.UTF8.GetBytes(queries)));
        child.Input.Dispose();
        var answers = new StreamReader(child.Output).ReadToEnd().Split('\n');
        child.Wait();

        var commits = new Dictionary<string, string>();
        foreach (var (revision, answer) in revisions.Zip(answers))
        {
            // For a revision that it does not know, git prints the query and then " missing".
            var isHash = answer.Length >= Sha1HashLength && !answer.Contains(' ');
            if (isHash)
                commits[revision] = answer;
        }

        return commits;
    }

    private sealed record FoundBase(string Name, string Commit);
}
