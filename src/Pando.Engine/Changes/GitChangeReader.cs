using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Changes;

/// <summary>A range, and the files that changed in it, sorted.</summary>
internal sealed record GitChanges(ChangeRange Range, IReadOnlyList<WorkspacePath> Files);

/// <summary>
/// Asks git which files changed since the base, such as the commit where this branch left <c>main</c>. The range ends
/// at <c>--head</c>, or without that flag at the work tree, with its uncommitted and untracked files.
/// </summary>
internal sealed class GitChangeReader(Checkout checkout, GitRepository git)
{
    /// <summary>A record of <c>git status --porcelain</c> has two status letters and a space before the path.</summary>
    private const int StatusPrefixLength = 3;

    /// <summary>Keeps a command line within the 32,767 characters that Windows accepts, even with long paths.</summary>
    private const int FilesPerCommand = 64;

    private FileListing Listing => checkout.Sources.Listing;

    /// <exception cref="UsageException">The range is wrong, or git fails.</exception>
    public GitChanges Read(RangeOptions options, string? configuredBase)
    {
        // git status is slow, so it runs on another thread while the range is resolved.
        var includesWorkTree = options.Head is null;
        var uncommitted = includesWorkTree ? Threads.RunInBackground(ListUncommitted) : null;
        var range = ChangeRange.Resolve(git, options, configuredBase);
        var committed = ListCommitted(range);

        var files = ToWorkspacePaths(committed.Concat(uncommitted?.Value ?? []));
        if (includesWorkTree)
        {
            files.UnionWith(Listing.Untracked);
            files.UnionWith(FindEditsHiddenFromStatus());
        }
        AddFilesOfNestedRepositories(files);

        return new GitChanges(range, [.. files.Where(file => !IsUntrackedPackageFile(file)).Order()]);
    }

    /// <summary>Finds the files that exist at only one end of a range that has a base.</summary>
    /// <exception cref="UsageException">git fails.</exception>
    public HashSet<WorkspacePath> FindAddedOrDeleted(ChangeRange range)
    {
        string[] flags = ["-r", "-z", "--name-only", "--no-renames", "--diff-filter=AD"];
        var includesWorkTree = range.Head is null;
        var diff = includesWorkTree
            ? git.RunOrThrow(["diff-index", .. flags, range.Base!, "--"])
            : git.RunOrThrow(["diff-tree", .. flags, range.Base!, range.Tip!]);

        var files = ToWorkspacePaths(GitRepository.SplitRecords(diff.Output.Span));
        if (includesWorkTree)
            files.UnionWith(Listing.Untracked);

        // git does not say what happened inside a nested repository, so any of its files may be new.
        foreach (var repository in Listing.Repositories)
            files.UnionWith(Listing.GetFilesUnder(repository).ToArray());
        return files;
    }

    private List<string> ListUncommitted()
    {
        // The listing already has the workspace's untracked files. So git is asked for untracked files only if the
        // repository reaches outside the workspace, where a project may import one.
        var isWorkspaceWholeRepository = git.Top == checkout.Root.Folder;
        var untracked = isWorkspaceWholeRepository ? "--untracked-files=no" : "--untracked-files=all";

        var status = git.RunOrThrow(
            "status",
            "--porcelain",
            "-z",
            "--no-renames",
            "--ignore-submodules=untracked",
            untracked
        );
        return GitRepository.SplitRecords(status.Output.Span).ConvertAll(record => record[StatusPrefixLength..]);
    }

    private List<string> ListCommitted(ChangeRange range)
    {
        if (range.Base == range.Tip)
            return [];

        var diff = git.RunOrThrow(
            "diff-tree",
            "-r",
            "-z",
            "--name-only",
            "--no-renames",
            "--ignore-submodules=none",
            range.Base!,
            range.Tip!
        );
        return GitRepository.SplitRecords(diff.Output.Span);
    }

    /// <summary>git's paths start at the top of the repository, which may lie above the workspace.</summary>
    private HashSet<WorkspacePath> ToWorkspacePaths(IEnumerable<string> gitPaths)
    {
        // git names an untracked nested repository with a slash at its end.
        if (checkout.Root.ToRelative(git.Top).IsRoot)
            return [.. gitPaths.Select(path => new WorkspacePath(path.TrimEnd('/')))];

        return [.. gitPaths.Select(path => checkout.Root.ToRelative(Path.Join(git.Top, path)))];
    }

    /// <summary>
    /// <c>git status</c> says nothing of a file that is marked assume-unchanged or skip-worktree. So those files are
    /// hashed here, and compared with the index. One that is missing counts as changed.
    /// </summary>
    private List<WorkspacePath> FindEditsHiddenFromStatus()
    {
        var edited = new List<WorkspacePath>();
        foreach (var batch in Listing.HiddenFromStatus.Chunk(FilesPerCommand))
        {
            var existing = Array.FindAll(batch, entry => File.Exists(checkout.Root.ToAbsolute(entry.File)));
            var paths = Array.ConvertAll(existing, entry => checkout.Root.ToAbsolute(entry.File));

            // git does not convert the line ends of a file that was committed with CRLF, so either hash may match.
            var filteredIds = HashFiles(paths);
            var rawIds = HashFiles(paths, "--no-filters");
            var unchanged = existing.Where((entry, i) => filteredIds[i] == entry.Id || rawIds[i] == entry.Id);
            edited.AddRange(batch.Except(unchanged).Select(entry => entry.File));
        }

        return edited;
    }

    private string[] HashFiles(string[] paths, params string[] flags) =>
        git.RunOrThrow(["hash-object", .. flags, "--", .. paths]).Text.Split('\n');

    /// <summary>
    /// git names a submodule or an untracked nested repository as a whole, so all its files count as changed. A
    /// submodule's own path stays in the set, where it stands for the files that were deleted from it. An untracked
    /// repository is all new and has no deleted files, so its path is removed.
    /// </summary>
    private void AddFilesOfNestedRepositories(HashSet<WorkspacePath> files)
    {
        foreach (var repository in Listing.Repositories)
        {
            if (!files.Contains(repository))
                continue;

            if (Listing.Untracked.Contains(repository))
                files.Remove(repository);

            files.UnionWith(Listing.GetFilesUnder(repository).ToArray());
            files.UnionWith(Listing.Repositories.Where(inner => inner != repository && repository.Contains(inner)));
        }
    }

    /// <summary>
    /// Whether a package manager installed the file, so that it is no change. A file among installed packages is still
    /// a change if git tracks it, or if it was deleted.
    /// </summary>
    private bool IsUntrackedPackageFile(WorkspacePath file) =>
        FileListing.IsInInstalledPackage(file) && !Listing.IsTracked(file) && checkout.Root.GetStamp(file).Exists;
}
