using Pando.Platform;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Engine.Changes;

/// <summary>
/// The errors for a range of commits, from base to head, that this clone cannot resolve. Each says how to fix it,
/// usually with a git command.
/// </summary>
internal static class RangeErrors
{
    public static UsageException CreateNoMergeBaseError(GitRepository git, string head, string baseName)
    {
        if (IsShallow(git))
        {
            return new UsageException(
                $"this clone is too shallow to hold the commit where {head} left {baseName}. "
                    + "Run: git fetch --unshallow"
            );
        }

        return new UsageException(
            $"{head} and {baseName} share no history. Name another base with --base, "
                + $"or fetch what is missing: git fetch {ChooseRemote(ListRemotes(git))}"
        );
    }

    /// <summary>Builds the error for a base or a head that git does not know.</summary>
    /// <param name="git">The clone.</param>
    /// <param name="end">Either <c>base</c> or <c>head</c>.</param>
    /// <param name="revision">The revision as the user or the CI service gave it.</param>
    public static UsageException CreateUnknownRevisionError(GitRepository git, string end, string revision)
    {
        if (revision.Contains("..", StringComparison.Ordinal))
        {
            return new UsageException(
                $"'{revision}' is a range, and the {end} is one commit. Give its two ends as --base and --head."
            );
        }

        var remotes = ListRemotes(git);
        var isAllZeros = revision.Trim('0', ' ') == "";
        if (isAllZeros)
        {
            return new UsageException(
                $"the {end} is '{revision}', as CI gives it for a branch's first push. Name a commit or "
                    + $"a branch that 'git fetch {ChooseRemote(remotes)}' brings, or leave out --{end}."
            );
        }

        var isShallow = IsShallow(git);
        var shallowNote = isShallow ? ", and this clone is shallow" : "";
        var fetch = isShallow ? "git fetch --unshallow" : "git fetch";
        return new UsageException(
            $"git knows no commit '{revision}' to use as the {end}{shallowNote}. "
                + $"Check the name, or run: {fetch} {Shell.Join(ChooseFetchArguments(revision, remotes))}"
        );
    }

    /// <summary>
    /// Chooses the remote to fetch from, and a refspec if the revision looks like a branch. <c>HEAD~2</c> gives
    /// <c>origin</c>, <c>dev</c> gives <c>origin dev:dev</c>, and <c>origin/dev</c> gives
    /// <c>origin dev:refs/remotes/origin/dev</c>.
    /// </summary>
    private static string[] ChooseFetchArguments(string revision, string[] remotes)
    {
        var isExpression = revision.AsSpan().ContainsAny("~^@: ");
        var isHash = revision.All(char.IsAsciiHexDigit);
        var looksLikeFlag = revision.StartsWith('-');
        if (isExpression || isHash || looksLikeFlag)
            return [ChooseRemote(remotes)];

        // "origin/dev" names a remote's branch even in a clone whose remote has another name.
        var namedRemote = remotes
            .Append(BaseSearch.Origin)
            .FirstOrDefault(remote => revision.StartsWith(remote + "/", StringComparison.Ordinal));
        if (namedRemote is null)
            return [ChooseRemote(remotes), $"{revision}:{revision}"];

        var source = remotes.Contains(namedRemote) ? namedRemote : ChooseRemote(remotes);
        var branch = revision[(namedRemote.Length + 1)..];
        return [source, $"{branch}:{BaseCandidate.RemotePrefix}{revision}"];
    }

    private static string[] ListRemotes(GitRepository git) =>
        git.TryQuery("remote")?.Split('\n', StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static string ChooseRemote(string[] remotes) =>
        remotes.Length == 0 || remotes.Contains(BaseSearch.Origin) ? BaseSearch.Origin : remotes[0];

    private static bool IsShallow(GitRepository git) => git.TryQuery("rev-parse", "--is-shallow-repository") == "true";
}
