using System.Collections.Concurrent;
using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>
/// Says which files are sources, meaning those that git does not ignore. It answers from the listing that was made when
/// the command began, until <see cref="MarkListingStale"/> is called. After that it searches the disk.
/// </summary>
internal sealed class SourceTree : IDisposable
{
    private readonly WorkspaceRoot _root;
    private readonly Lazy<FileListing> _listing;
    private readonly ConcurrentDictionary<WorkspacePath, IIgnoreRules> _rulesByRepository = new();
    private readonly ConcurrentDictionary<(WorkspacePath Path, bool IsFolder), bool> _ignoreAnswers = new();
    private volatile bool _isListingStale;

    private SourceTree(WorkspaceRoot root, Lazy<FileListing> listing)
    {
        _root = root;
        _listing = listing;
    }

    /// <summary>The files as they were when the command began. Reading this waits until they are listed.</summary>
    public FileListing Listing => _listing.Value;

    /// <summary>True until <see cref="MarkListingStale"/> is called.</summary>
    public bool IsListingCurrent => !_isListingStale;

    /// <summary>Starts to list the files in the background, unless the caller has an up-to-date listing.</summary>
    public static SourceTree Open(WorkspaceRoot root, bool hasGit, Timeline timeline, FileListing? knownListing)
    {
        if (knownListing is not null)
            return new SourceTree(root, new Lazy<FileListing>(knownListing));

        var listing = Threads.RunInBackground(() => timeline.Measure("list files", () => ListFiles(root, hasGit)));
        return new SourceTree(root, listing);
    }

    /// <summary>Records that files may have been added or removed since the listing, as by a task.</summary>
    public void MarkListingStale() => _isListingStale = true;

    /// <summary>The sources under a folder, at any depth. Some may have been deleted.</summary>
    /// <param name="folder">Where to look.</param>
    /// <param name="skipped">Says whether to leave out a folder below it.</param>
    public List<WorkspacePath> GetFilesUnder(WorkspacePath folder, Func<WorkspacePath, bool> skipped) =>
        _isListingStale ? FindOnDisk(folder, skipped) : FindInListing(folder, skipped);

    /// <summary>
    /// Whether a path is left out of the sources. A tracked file is never ignored, and neither is a folder that
    /// contains one.
    /// </summary>
    public bool IsIgnored(WorkspacePath path, bool isFolder = false)
    {
        if (path.IsRoot || path.IsOutside)
            return false;

        var isListed = isFolder ? !Listing.GetFilesUnder(path).IsEmpty : Listing.Contains(path);
        return !isListed && IsUnlistedPathIgnored(path, isFolder);
    }

    public void Dispose()
    {
        foreach (var rules in _rulesByRepository.Values)
            rules.Dispose();
    }

    private static FileListing ListFiles(WorkspaceRoot root, bool hasGit)
    {
        if (!hasGit)
            return FileListing.ReadFromDisk(root);

        // git lists nothing for a workspace in a folder that the repository around it ignores.
        var listing = FileListing.ReadFromGit(root);
        return listing.Files.Count > 0 ? listing : FileListing.ReadFromDisk(root);
    }

    /// <summary>The same as comparing with <see cref="WorkspacePath.Parent"/>, but it allocates nothing.</summary>
    private static bool IsDirectlyIn(WorkspacePath file, WorkspacePath folder)
    {
        var lastSlash = file.Value.LastIndexOf('/');
        return lastSlash < 0 ? folder.IsRoot : file.Value.AsSpan(0, lastSlash).SequenceEqual(folder.Value);
    }

    /// <summary>Whether the folder is skipped, or lies in a skipped folder below the top of the search.</summary>
    private static bool IsInSkippedFolder(WorkspacePath folder, WorkspacePath top, Func<WorkspacePath, bool> isSkipped)
    {
        for (var ancestor = folder; ancestor != top; ancestor = ancestor.Parent)
        {
            if (isSkipped(ancestor))
                return true;
        }

        return false;
    }

    private List<WorkspacePath> FindOnDisk(WorkspacePath folder, Func<WorkspacePath, bool> isSkipped)
    {
        var files = Disk.Walk(_root, folder, inner => !isSkipped(inner) && !IsIgnored(inner, isFolder: true));

        // A cache key holds each path, and must not depend on whether git or the disk spelled it.
        return [.. files.Where(file => !IsIgnored(file)).Select(Listing.GetSpelling)];
    }

    private List<WorkspacePath> FindInListing(WorkspacePath folder, Func<WorkspacePath, bool> isSkipped)
    {
        var files = new List<WorkspacePath>();

        // Neighbours in the listing mostly share a folder, so the answer is reused until the folder changes.
        var currentFolder = folder;
        var isCurrentFolderSkipped = false;
        foreach (var file in Listing.GetFilesUnder(folder))
        {
            if (!IsDirectlyIn(file, currentFolder))
            {
                currentFolder = file.Parent;
                isCurrentFolderSkipped = IsInSkippedFolder(currentFolder, folder, isSkipped);
            }

            if (!isCurrentFolderSkipped)
                files.Add(file);
        }

        return files;
    }

    private bool IsUnlistedPathIgnored(WorkspacePath path, bool isFolder) =>
        _ignoreAnswers.GetOrAdd((path, isFolder), _ => ApplyRules(path, isFolder));

    private bool ApplyRules(WorkspacePath path, bool isFolder) =>
        FileListing.IsNeverSource(path.Name)
        || Listing.Worktrees.Contains(path)
        || IsIgnored(path.Parent, isFolder: true)
        || GetRules(path).Ignores(path, isFolder);

    /// <summary>The rules of the innermost repository that contains the path.</summary>
    private IIgnoreRules GetRules(WorkspacePath path)
    {
        var repositories = Listing.Repositories.Prepend(WorkspacePath.Root);

        // Each match is an ancestor of the path, so the one that sorts last is the deepest.
        var innermost = repositories.Where(repository => repository.Contains(path.Parent)).Max();
        return _rulesByRepository.GetOrAdd(innermost, CreateRules);
    }

    private IIgnoreRules CreateRules(WorkspacePath repository) =>
        Listing.IsFromGit ? new GitIgnoreRules(_root.ToAbsolute(repository), repository) : new ParsedIgnoreRules(_root);
}
