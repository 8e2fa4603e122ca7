using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>A <c>git+URL#REF</c> address. Each commit is checked out once, in the user's cache.</summary>
internal sealed class GitSource(ConfigNode address)
{
    private readonly string _url = address.Text!["git+".Length..].Split('#')[0];
    private readonly string _reference = address.Text!.Split('#', 2) is [_, [_, ..] named] ? named : "HEAD";

    private string Folder => Path.Join(ExecutorBuilder.Home, Digest.Of(_url).ToString()[..16]);

    private string Note => Path.Join(Folder, $"ref-{Digest.Of(_reference).ToString()[..16]}");

    /// <summary>The folder, named after its commit, that the ref last led to.</summary>
    public string? LastFetched() =>
        TextFile.TryRead(Note) is { } commit && Directory.Exists(Path.Join(Folder, commit))
            ? Path.Join(Folder, commit)
            : null;

    /// <param name="follows">Whether to ask again where a branch or a tag leads.</param>
    /// <param name="notices">Told if the repository is out of reach.</param>
    /// <exception cref="UsageException">It cannot be fetched, and never has been.</exception>
    public string Fetch(bool follows, Notices notices)
    {
        Directory.CreateDirectory(Folder);
        using var turn = FileLock.Take("the lock of an executor", () => Path.Join(Folder, "lock"), notices);
        var last = LastFetched();
        if (last is not null && (!follows || Path.GetFileName(last).StartsWith(_reference, StringComparison.Ordinal)))
            return last;

        var store = Path.Join(Folder, "git");
        GitRepository.Require(GitRepository.In(Folder, "init", "--quiet", "--bare", store));
        var git = new GitRepository(store);
        var fetch = GitRepository.In(store, "fetch", "--quiet", "--no-tags", "--", _url, _reference).Capture();

        // A server gives no commit by a short name, so that is looked for among all its branches.
        var commit =
            fetch.ExitCode == 0 ? git.Commit("FETCH_HEAD")
            : _reference.All(char.IsAsciiHexDigit)
            && git.Ask("fetch", "--quiet", "--", _url, "+refs/*:refs/all/*") is not null
                ? git.Commit(_reference)
            : null;
        if (commit is null && last is not null)
            notices.Warn($"{address.Text} cannot be fetched now, so the copy from before is used.");
        if (commit is null)
        {
            return last
                ?? throw address.Place.Error(
                    $"the executor {address.Text} cannot be fetched. {fetch.Errors.Split('\n')[0]}"
                );
        }

        var tree = Path.Join(Folder, commit);
        if (!Directory.Exists(tree))
        {
            var temporary = Directory.CreateDirectory(Disk.TemporaryName(tree)).FullName;
            git.Require($"--work-tree={temporary}", "checkout", "--quiet", "--force", commit, "--", ".");
            Directory.Move(temporary, tree);
        }

        Disk.WriteAtomically(Note, file => file.Write(System.Text.Encoding.ASCII.GetBytes(commit)));
        return tree;
    }
}
