using System.Collections.Concurrent;
using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>Which files are sources: those that git does not ignore. It stays right while tasks add and remove files.</summary>
internal sealed class SourceTree : IDisposable
{
    private readonly WorkspaceRoot _root;
    private readonly Lazy<FileListing> _listing;
    private readonly ConcurrentDictionary<WorkspacePath, IIgnoreRules> _rules = new();
    private readonly ConcurrentDictionary<(WorkspacePath, bool), bool> _ignored = new();
    private volatile bool _stale;

    /// <summary>Starts listing at once, beside whatever the caller does next, unless the caller knows an earlier listing to be still true.</summary>
    public SourceTree(WorkspaceRoot root, bool hasGit, Timeline timeline, FileListing? known)
    {
        _root = root;

        // git lists nothing for a workspace in a folder that the repository around it ignores.
        _listing = known is not null
            ? new(known)
            : Threads.Ahead(() =>
                timeline.Measure("list files", () =>
                    hasGit && FileListing.FromGit(root) is { Files.Count: > 0 } listed
                        ? listed
                        : FileListing.FromDisk(root)
                )
            );
    }

    public FileListing Listing => _listing.Value;

    /// <summary>Whether no task has run or restored anything among the sources yet.</summary>
    public bool IsAsAtStart => !_stale;

    /// <summary>Says that a task has run, so that the listing may no longer be whole.</summary>
    public void MayHaveChanged() => _stale = true;

    /// <summary>The sources under a folder, outside the folders that <paramref name="skipped"/> names. Some may have been deleted.</summary>
    public List<WorkspacePath> Under(WorkspacePath folder, Func<WorkspacePath, bool> skipped)
    {
        if (_stale)
        {
            return
            [
                .. Disk.Walk(_root, folder, inner => !skipped(inner) && !IsIgnored(inner, isFolder: true))
                    .Where(file => !IsIgnored(file)),
            ];
        }

        var files = new List<WorkspacePath>();
        var (parent, keep) = (folder, true);
        foreach (var file in Listing.Under(folder))
        {
            if (!file.Value.AsSpan(0, Math.Max(0, file.Value.LastIndexOf('/'))).SequenceEqual(parent.Value))
            {
                keep = true;
                for (var above = parent = file.Parent; keep && above != folder; above = above.Parent)
                    keep = !skipped(above);
            }

            if (keep)
                files.Add(file);
        }

        return files;
    }

    /// <summary>A tracked file is never ignored, and neither is a folder that holds one.</summary>
    public bool IsIgnored(WorkspacePath path, bool isFolder = false) =>
        !path.IsRoot
        && !path.IsOutside
        && (isFolder ? Listing.Under(path).IsEmpty : !Listing.Contains(path))
        && MatchesRule(path, isFolder);

    public void Dispose()
    {
        foreach (var rules in _rules.Values)
            rules.Dispose();
    }

    private bool MatchesRule(WorkspacePath path, bool isFolder) =>
        _ignored.GetOrAdd((path, isFolder), _ =>
            FileListing.IsNeverSource(path.Name)
            || Listing.Worktrees.Contains(path)
            || IsIgnored(path.Parent, isFolder: true)
            || RulesFor(path).Ignores(path, isFolder)
        );

    private IIgnoreRules RulesFor(WorkspacePath path) =>
        _rules.GetOrAdd(
            Listing.Repositories.Prepend(WorkspacePath.Root).Where(repository => repository.Holds(path.Parent)).Max(),
            repository =>
                Listing.IsFromGit ? new GitIgnoreRules(_root.Absolute(repository), repository) : new IgnoreFiles(_root)
        );
}
