namespace Pando.Engine.Changes;

/// <summary>Something that may serve as the base, if this clone has it.</summary>
/// <param name="Name">What pando calls it.</param>
/// <param name="Revision">What git is asked for. A branch is spelled out, or a tag of its name would go first.</param>
internal sealed record BaseCandidate(string Name, string Revision)
{
    public const string RemotePrefix = "refs/remotes/";

    private const string BranchPrefix = "refs/heads/";

    public static BaseCandidate AsWritten(string revision) => new(revision, revision);

    public static BaseCandidate Local(string branch) => new(branch, BranchPrefix + branch);

    public static BaseCandidate Remote(string remote, string branch) =>
        new($"{remote}/{branch}", $"{RemotePrefix}{remote}/{branch}");

    public static string ShortenBranch(string branch) =>
        branch.StartsWith(BranchPrefix, StringComparison.Ordinal) ? branch[BranchPrefix.Length..] : branch;
}
