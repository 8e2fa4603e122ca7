using System.Text;
using Pando.Platform;
using Pando.Platform.Git;
using Pando.Platform.Processes;

namespace Pando.Changes;

/// <summary>What <c>--base</c> and <c>--head</c> say.</summary>
internal sealed record RangeChoice(string? Base, string? Head);

/// <summary>The two ends between which changes are measured.</summary>
/// <param name="Base">The merge base. Null in a repository with no commit.</param>
/// <param name="Head">The commit that <c>--head</c> names. Null is the work tree.</param>
/// <param name="Tip">The head's commit, or the one that the work tree stands on.</param>
/// <param name="Description">The range in words.</param>
/// <param name="IsEverything">Whether every project counts as modified.</param>
internal sealed record ChangeRange(string? Base, string? Head, string? Tip, string Description, bool IsEverything = false)
{
    /// <summary>Azure Pipelines sets only the second.</summary>
    private static readonly string[] CiVariables = ["CI", "TF_BUILD"];
    private static readonly string[] TargetBranchVariables = ["GITHUB_BASE_REF", "CI_MERGE_REQUEST_TARGET_BRANCH_NAME", "SYSTEM_PULLREQUEST_TARGETBRANCH"];

    /// <exception cref="UsageException">An end is unknown, or the history between them is missing.</exception>
    public static ChangeRange Resolve(GitRepository git, RangeChoice choice, string? configured)
    {
        var target = TargetBranchVariables.Select(Command.Inherited.GetValueOrDefault).FirstOrDefault(value => !string.IsNullOrEmpty(value))?.Replace("refs/heads/", "");
        string[] candidates = choice.Base is { } given ? [given]
            : target is not null ? ["origin/" + target, target]
            : configured is not null ? [configured]
            : ["origin/HEAD", "main", "master", "HEAD"];

        // A tag would go before the branch of the same name.
        var meant = candidates.Select(name => name == choice.Base || name == configured || name == "HEAD" ? name : name.StartsWith("origin/", StringComparison.Ordinal) ? $"refs/remotes/{name}" : $"refs/heads/{name}");
        var commits = Commits(git, [choice.Head ?? "HEAD", .. meant]);
        var (tip, found) = (commits[0], Array.FindIndex(commits, 1, commit => commit is not null));
        if (tip is null && choice.Head is not null)
            throw Unknown(git, "head", choice.Head);
        if (tip is null && choice.Base is null)
            return new(null, null, null, "the work tree, since there is no commit yet");
        if (found < 0 || tip is null)
            throw Unknown(git, "base", candidates[0]);

        var name = candidates[found - 1];
        var fork = commits[found] == tip ? tip : git.Ask("merge-base", commits[found]!, tip) ?? throw new UsageException(IsShallow(git)
            ? $"this clone is too shallow to hold the commit where {choice.Head ?? "HEAD"} left {name}. Run: git fetch --unshallow"
            : $"{choice.Head ?? "HEAD"} and {name} share no history. Name another base with --base, or fetch what is missing: git fetch origin");

        var head = choice.Head is null ? null : tip;
        var caveat = name == "HEAD" && candidates.Length > 2 ? ". There is no origin/HEAD, main or master, so no commit counts: give --base" : "";
        return choice.Base is null && fork == tip && Array.Exists(CiVariables, name => Command.Inherited.GetValueOrDefault(name) is not (null or "" or "false" or "0"))
            ? new(fork, head, tip, $"everything, since CI is set and {choice.Head ?? "HEAD"} is on {name} (give --base to narrow it)", IsEverything: true)
            : new(fork, head, tip, $"{name} ({fork[..7]}) to {(head is null ? "the work tree" : $"{choice.Head} ({head[..7]})")}{caveat}");
    }

    private static bool IsShallow(GitRepository git) => git.Ask("rev-parse", "--is-shallow-repository") == "true";

    private static UsageException Unknown(GitRepository git, string end, string reference)
    {
        if (reference.Contains("..", StringComparison.Ordinal))
            return new($"'{reference}' is a range, and the {end} is one commit. Give its two ends as --base and --head.");
        if (reference.Trim('0', ' ') == "")
            return new($"the {end} is '{reference}', as CI gives it for a branch's first push. Name a commit or a branch that 'git fetch origin' brings, or leave out --{end}.");
        var branch = reference.StartsWith("origin/", StringComparison.Ordinal) ? reference["origin/".Length..] : null;
        var deepen = IsShallow(git) ? " --unshallow" : "";
        var isBranchName = !reference.AsSpan().ContainsAny("~^@: ") && !reference.All(char.IsAsciiHexDigit) && !reference.StartsWith('-');
        var mend = !isBranchName ? $"git fetch{deepen} origin"
            : $"git fetch{deepen} origin {Shell.Quote(branch is null ? $"{reference}:{reference}" : $"{branch}:refs/remotes/origin/{branch}")}";
        return new($"git knows no commit '{reference}' to use as the {end}{(deepen == "" ? "" : ", and this clone is shallow")}. Check the name, or run: {mend}");
    }

    /// <summary>The commit of each ref, or null, from one process.</summary>
    private static string?[] Commits(GitRepository git, string[] references)
    {
        using var child = ChildProcess.Start(GitRepository.In(git.Top, "cat-file", "--batch-check=%(objectname)"), Wiring.Input | Wiring.SeparateErrors);
        Platform.Files.Disk.Try(() => child.Input.Write(Encoding.UTF8.GetBytes(string.Concat(references.Select(reference => $"{reference.ReplaceLineEndings(" ")}^{{commit}}\n")))));
        child.Input.Dispose();
        var lines = new StreamReader(child.Output).ReadToEnd().Split('\n');
        child.Wait();
        return [.. references.Select((_, i) => lines.ElementAtOrDefault(i) is { Length: >= 40 } line && !line.Contains(' ') ? line : null)];
    }
}
