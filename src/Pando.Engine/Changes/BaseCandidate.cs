namespace Pando.Engine.Changes;

/// <summary>
/// A revision, such as <c>origin/main</c>, that may serve as the base from which changes are measured, if this clone
/// has it.
/// </summary>
/// <param name="Name">What pando calls it in messages.</param>
/// <param name="Revision">
/// What git is asked for. A branch is given as a full ref, because git would prefer a tag with the same name.
/// </param>
internal sealed record BaseCandidate(string Name, string Revision)
{
    public const string RemotePrefix = "refs/remotes/";

    private const string BranchPrefix = "refs/heads/";

    public static BaseCandidate ForRevision(string revision) => new(revision, revision);

    public static BaseCandidate ForLocalBranch(string branch) => new(branch, BranchPrefix + branch);

    public static BaseCandidate ForRemoteBranch(string remote, string branch) =>
        new($"{remote}/{branch}", $"{RemotePrefix}{remote}/{branch}");

    /// <summary>Turns <c>refs/heads/main</c> into <c>main</c>.</summary>
    public static string ShortenBranch(string branch) =>
        branch.StartsWith(BranchPrefix, StringComparison.Ordinal) ? branch[BranchPrefix.Length..] : branch;
}
