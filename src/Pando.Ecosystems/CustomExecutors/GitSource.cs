using System.Text;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>
/// Fetches a custom executor from a <c>git+URL#REF</c> address, where the ref is a branch, a tag or a commit, and is
/// HEAD by default. Each commit is checked out once, in the user's cache.
/// </summary>
internal sealed class GitSource(ConfigNode address)
{
    private const int ShortHashLength = 16;

    private readonly string _url = address.Text!["git+".Length..].Split('#')[0];
    private readonly string _reference = GetReference(address.Text!);

    /// <summary>Holds a bare repository, and a folder for each commit that has been checked out.</summary>
    private string Folder => Path.Join(ExecutorBuilder.CacheFolder, ComputeShortHash(_url));

    /// <summary>Holds the commit that the ref led to when it was last fetched.</summary>
    private string LastCommitFile => Path.Join(Folder, $"ref-{ComputeShortHash(_reference)}");

    /// <summary>The folder of the commit that the ref last led to, or null. It is named after that commit.</summary>
    public string? FindLastFetched()
    {
        if (TextFile.TryRead(LastCommitFile) is not { } commit)
            return null;

        var commitFolder = Path.Join(Folder, commit);
        return Directory.Exists(commitFolder) ? commitFolder : null;
    }

    /// <summary>Returns the folder where the ref is checked out.</summary>
    /// <param name="checksForUpdates">Whether to ask again where a branch or a tag leads.</param>
    /// <param name="notices">Is told if the repository is out of reach.</param>
    /// <exception cref="UsageException">It cannot be fetched, and never has been.</exception>
    public string Fetch(bool checksForUpdates, Notices notices)
    {
        Directory.CreateDirectory(Folder);
        using var fileLock = FileLock.Take("the lock of an executor", () => Path.Join(Folder, "lock"), notices);

        var lastFetched = FindLastFetched();
        if (lastFetched is not null && (!checksForUpdates || IsNamedByItsHash(lastFetched)))
            return lastFetched;

        var bareRepository = Path.Join(Folder, "git");
        GitRepository.RunOrThrow(GitRepository.CreateCommand(Folder, "init", "--quiet", "--bare", bareRepository));
        var git = new GitRepository(bareRepository);

        var fetch = GitRepository
            .CreateCommand(bareRepository, "fetch", "--quiet", "--no-tags", "--", _url, _reference)
            .Capture();
        var commit = fetch.ExitCode == 0 ? git.ResolveCommit("FETCH_HEAD") : FetchByShortHash(git);
        if (commit is not null)
            return CheckOut(git, commit);

        if (lastFetched is null)
        {
            throw address.Location.CreateError(
                $"the executor {address.Text} cannot be fetched. {fetch.Errors.Split('\n')[0]}"
            );
        }

        notices.Warn($"{address.Text} cannot be fetched now, so the copy from before is used.");
        return lastFetched;
    }

    private static string GetReference(string address)
    {
        var reference = address.Split('#', 2).ElementAtOrDefault(1);
        return string.IsNullOrEmpty(reference) ? "HEAD" : reference;
    }

    private static string ComputeShortHash(string text) => Digest.Compute(text).ToString()[..ShortHashLength];

    /// <summary>A ref that is the commit's own hash can never lead anywhere else.</summary>
    private bool IsNamedByItsHash(string commitFolder) =>
        Path.GetFileName(commitFolder).StartsWith(_reference, StringComparison.Ordinal);

    /// <summary>A server does not look up a short hash, so all its refs are fetched and searched here.</summary>
    private string? FetchByShortHash(GitRepository git)
    {
        if (!_reference.All(char.IsAsciiHexDigit))
            return null;

        var hasFetched = git.TryQuery("fetch", "--quiet", "--", _url, "+refs/*:refs/all/*") is not null;
        return hasFetched ? git.ResolveCommit(_reference) : null;
    }

    private string CheckOut(GitRepository git, string commit)
    {
        var commitFolder = Path.Join(Folder, commit);
        if (!Directory.Exists(commitFolder))
        {
            var temporary = Directory.CreateDirectory(Disk.CreateTemporaryPath(commitFolder)).FullName;

            // The commit alone identifies the executor, so the user's settings must not change its files.
            string[] options = ["-c", "core.autocrlf=false", $"--work-tree={temporary}"];
            git.RunOrThrow([.. options, "checkout", "--quiet", "--force", commit, "--", "."]);
            FileChanges.MoveFolder(temporary, commitFolder);
        }

        Disk.WriteAtomically(LastCommitFile, file => file.Write(Encoding.ASCII.GetBytes(commit)));
        return commitFolder;
    }
}
