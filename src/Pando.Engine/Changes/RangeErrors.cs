using Pando.Platform;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Engine.Changes;

/// <summary>The errors for a range that this clone cannot give, each with the git command that mends it.</summary>
internal static class RangeErrors
{
    public static UsageException NoMergeBase(GitRepository git, string head, string baseName)
    {
        if (IsShallow(git))
        {
            return new(
                $"this clone is too shallow to hold the commit where {head} left {baseName}. "
                    + "Run: git fetch --unshallow"
            );
        }

        return new(
            $"{head} and {baseName} share no history. Name another base with --base, "
                + $"or fetch what is missing: git fetch {ChooseRemote(ListRemotes(git))}"
        );
    }

    /// <param name="git">The clone.</param>
    /// <param name="end">Either <c>base</c> or <c>head</c>.</param>
    /// <param name="revision">What git does not know.</param>
    public static UsageException UnknownEnd(GitRepository git, string end, string revision)
    {
        if (revision.Contains("..", StringComparison.Ordinal))
        {
            return new(
                $"'{revision}' is a range, and the {end} is one commit. " + "Give its two ends as --base and --head."
            );
        }

        var remotes = ListRemotes(git);
        if (revision.Trim('0', ' ') == "")
        {
            return new(
                $"the {end} is '{revision}', as CI gives it for a branch's first push. Name a commit or "
                    + $"a branch that 'git fetch {ChooseRemote(remotes)}' brings, or leave out --{end}."
            );
        }

        var isShallow = IsShallow(git);
        var aside = isShallow ? ", and this clone is shallow" : "";
        var fetch = isShallow ? "git fetch --unshallow" : "git fetch";
        return new(
            $"git knows no commit '{revision}' to use as the {end}{aside}. "
                + $"Check the name, or run: {fetch} {Shell.Join(FetchArguments(revision, remotes))}"
        );
    }

    private static string[] FetchArguments(string revision, string[] remotes)
    {
        var isBranchName =
            !revision.AsSpan().ContainsAny("~^@: ") && !revision.All(char.IsAsciiHexDigit) && !revision.StartsWith('-');
        if (!isBranchName)
            return [ChooseRemote(remotes)];

        var named = remotes
            .Append(BaseSearch.Origin)
            .FirstOrDefault(remote => revision.StartsWith(remote + "/", StringComparison.Ordinal));
        if (named is null)
            return [ChooseRemote(remotes), $"{revision}:{revision}"];

        var source = remotes.Contains(named) ? named : ChooseRemote(remotes);
        var branch = revision[(named.Length + 1)..];
        return [source, $"{branch}:{BaseCandidate.RemotePrefix}{revision}"];
    }

    private static string[] ListRemotes(GitRepository git) =>
        git.Ask("remote")?.Split('\n', StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static string ChooseRemote(string[] remotes) =>
        remotes.Length == 0 || remotes.Contains(BaseSearch.Origin) ? BaseSearch.Origin : remotes[0];

    private static bool IsShallow(GitRepository git) => git.Ask("rev-parse", "--is-shallow-repository") == "true";
}
