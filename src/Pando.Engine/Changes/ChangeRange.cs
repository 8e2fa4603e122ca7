using System.Text;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Engine.Changes;

/// <summary>What <c>--base</c> and <c>--head</c> say.</summary>
internal sealed record RangeOptions(string? Base, string? Head);

/// <summary>The two ends between which changes are measured.</summary>
/// <param name="Base">The merge base. Null in a repository with no commit.</param>
/// <param name="Head">The commit that <c>--head</c> names. Null is the work tree.</param>
/// <param name="Tip">The head's commit, or the one that the work tree stands on.</param>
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
    private const int ShortestFullHash = 40;

    /// <summary>Azure Pipelines sets only the second.</summary>
    private static readonly string[] CiVariables = ["CI", "TF_BUILD"];

    private static bool IsInCi =>
        CiVariables.Any(name => Command.Inherited.GetValueOrDefault(name) is not (null or "" or "false" or "0"));

    /// <exception cref="UsageException">An end is unknown, or the history between them is missing.</exception>
    public static ChangeRange Resolve(GitRepository git, RangeOptions choice, string? configured)
    {
        var headName = choice.Head ?? "HEAD";
        var search = BaseSearch.Choose(choice.Base, configured, Command.Inherited);
        var commits = FindCommits(git, [headName, .. search.Usual.Select(candidate => candidate.Revision)]);
        if (!commits.TryGetValue(headName, out var tip))
            return ResolveWithoutHead(git, choice);

        var found = search.Usual.FirstOrDefault(candidate => commits.ContainsKey(candidate.Revision));
        if (found is null)
        {
            var fallbacks = search.ListFallbacks(git);
            commits = FindCommits(git, [.. fallbacks.Select(candidate => candidate.Revision)]);
            found = fallbacks.Find(candidate => commits.ContainsKey(candidate.Revision))
                ?? throw RangeErrors.UnknownEnd(git, "base", search.Wanted ?? "origin/HEAD");
        }

        var baseCommit = commits[found.Revision];
        var mergeBase = baseCommit == tip ? tip : git.Ask("merge-base", baseCommit, tip);
        if (mergeBase is null)
            throw RangeErrors.NoMergeBase(git, headName, found.Name);

        var head = choice.Head is null ? null : tip;
        if (choice.Base is null && mergeBase == tip && IsInCi)
        {
            var reason = $"everything, since CI is set and {headName} is on {found.Name} (give --base to narrow it)";
            return new(mergeBase, head, tip, reason, IsEverything: true);
        }

        var end = head is null ? "the work tree" : $"{headName} ({head[..ShortHashLength]})";
        var description = $"{found.Name} ({mergeBase[..ShortHashLength]}) to {end}";
        if (search.Wanted is null && found.Name == "HEAD")
            description += ". There is no origin/HEAD, main or master, so no commit counts: give --base";
        return new(mergeBase, head, tip, description);
    }

    private static ChangeRange ResolveWithoutHead(GitRepository git, RangeOptions choice)
    {
        if (choice.Head is not null)
            throw RangeErrors.UnknownEnd(git, "head", choice.Head);
        if (choice.Base is not null)
            throw RangeErrors.UnknownEnd(git, "base", choice.Base);
        return new(null, null, null, "the work tree, since there is no commit yet");
    }

    /// <summary>The commit of each revision that git knows, from one process.</summary>
    private static Dictionary<string, string> FindCommits(GitRepository git, string[] revisions)
    {
        var questions = string.Concat(revisions.Select(revision => $"{revision.ReplaceLineEndings(" ")}^{{commit}}\n"));
        var command = GitRepository.In(git.Top, "cat-file", "--batch-check=%(objectname)");
        using var child = ChildProcess.Start(command, StreamRouting.Input | StreamRouting.SeparateErrors);
        Disk.Try(() => child.Input.Write(Encoding.UTF8.GetBytes(questions)));
        child.Input.Dispose();
        var answers = new StreamReader(child.Output).ReadToEnd().Split('\n');
        child.Wait();

        var commits = new Dictionary<string, string>();
        foreach (var (revision, answer) in revisions.Zip(answers))
        {
            if (answer.Length >= ShortestFullHash && !answer.Contains(' '))
                commits[revision] = answer;
        }

        return commits;
    }
}
