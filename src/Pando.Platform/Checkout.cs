using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Platform;

/// <summary>
/// One copy of a workspace on this machine: its files, its git repository, and the state that pando keeps about it.
/// </summary>
internal sealed class Checkout : IDisposable
{
    /// <summary>
    /// Estimates a run's memory use from the size of git's index. A run in which every task is a cache hit allocates
    /// about 40 bytes per byte of the index, and this leaves some room above that.
    /// </summary>
    private const int AllocatedBytesPerIndexByte = 48;

    private Checkout(WorkspaceRoot root, GitRepository? git, SourceTree sources, Notices notices, Timeline timeline)
    {
        Root = root;
        Git = git;
        Sources = sources;
        Notices = notices;
        Timeline = timeline;
        State = new StateFolder(root, notices);
        Digests = new FileDigests(root, State);
    }

    public WorkspaceRoot Root { get; }

    public Notices Notices { get; }

    public Timeline Timeline { get; }

    /// <summary>Null outside a repository, and where git is not installed.</summary>
    public GitRepository? Git { get; }

    /// <summary>The top folder of the repository, or the workspace's folder if there is no repository.</summary>
    public WorkspaceRoot RepositoryRoot => Git is null ? Root : new WorkspaceRoot(Git.Top);

    /// <summary>The files that git does not ignore.</summary>
    public SourceTree Sources { get; }

    /// <summary>What a sparse checkout leaves out. Reading this waits until the files are listed.</summary>
    public SparseState Sparse => field ??= SparseState.Read(Root, Git, Sources.Listing);

    public StateFolder State { get; }

    /// <summary>The content hashes of files, which are remembered between runs.</summary>
    public FileDigests Digests { get; }

    /// <summary>Opens a folder on this machine's disk, with the git repository that contains it.</summary>
    public static Checkout Open(string folder, Notices notices, Timeline timeline, FileListing? knownListing = null)
    {
        var root = WorkspaceRoot.Open(folder);
        PathCase.Probe(root.Folder);
        var repositoryTop = GitRepository.FindTop(root.Folder);
        var git = repositoryTop is not null && GitRepository.IsInstalled ? new GitRepository(repositoryTop) : null;
        return Open(root, git, notices, timeline, knownListing);
    }

    /// <summary>
    /// Opens a folder whose repository is known, and starts to list its files. The first call also tunes the garbage
    /// collector for the size of the repository.
    /// </summary>
    /// <param name="root">The workspace's folder, with links resolved.</param>
    /// <param name="git">The repository that contains the workspace, if any.</param>
    /// <param name="notices">Receives messages for the user.</param>
    /// <param name="timeline">Records how long each stage takes.</param>
    /// <param name="knownListing">An earlier file listing that the caller knows to be up to date.</param>
    public static Checkout Open(
        WorkspaceRoot root,
        GitRepository? git,
        Notices notices,
        Timeline timeline,
        FileListing? knownListing = null
    )
    {
        var expectedBytes = (git?.IndexSize ?? 0) * AllocatedBytesPerIndexByte;
        Heap.DelayFirstCollection(megabytes: expectedBytes / Heap.Megabyte);

        var sources = SourceTree.Open(root, hasGit: git is not null, timeline, knownListing);
        return new Checkout(root, git, sources, notices, timeline);
    }

    /// <summary>
    /// Starts to check the remembered digests of the tracked files, in the background. It does not wait for the full
    /// listing, because git lists the tracked files much sooner than it finds the untracked ones.
    /// </summary>
    /// <remarks>A failure is ignored, since a file that was not prefetched is checked when it is needed.</remarks>
    public void StartDigestPrefetch() => Threads.Start(() => Threads.CaptureException(PrefetchTrackedFiles));

    /// <summary>Saves the digests for the next run, and ends the git processes that check ignore rules.</summary>
    public void Dispose()
    {
        Digests.Save();
        Sources.Dispose();
    }

    private void PrefetchTrackedFiles()
    {
        // Without git no file is tracked, and the prefetch only loads the remembered digests.
        var output = Git is null
            ? default
            : GitRepository.CreateCommand(Root.Folder, "ls-files", "-z").Capture().Output;
        var trackedFiles = GitRepository.SplitRecords(output.Span).Select(name => new WorkspacePath(name));
        Digests.Prefetch(trackedFiles);
    }
}
