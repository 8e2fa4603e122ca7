using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Platform;

/// <summary>One copy of a workspace on this machine: its files, its git repository, and what pando remembers about it.</summary>
internal sealed class Checkout : IDisposable
{
    /// <summary>A run of all hits allocates about 40 bytes for each byte of git's index.</summary>
    private const int AllocatedPerIndexByte = 48;

    /// <param name="root">Its folder, with links resolved.</param>
    /// <param name="git">The repository that holds it, if any.</param>
    /// <param name="notices">Takes remarks for the user.</param>
    /// <param name="timeline">Takes the time of each stage.</param>
    /// <param name="known">An earlier listing that is known to be still true.</param>
    public Checkout(
        WorkspaceRoot root,
        GitRepository? git,
        Notices notices,
        Timeline timeline,
        FileListing? known = null
    )
    {
        Root = root;
        Git = git;
        Notices = notices;
        Timeline = timeline;
        Heap.MakeRoom(megabytes: ((Git?.IndexSize ?? 0) * AllocatedPerIndexByte) >> 20);
        Sources = new(Root, Git is not null, timeline, known);
        State = new(Root, notices);
        Digests = new(Root, State);
    }

    public WorkspaceRoot Root { get; }

    public Notices Notices { get; }

    public Timeline Timeline { get; }

    /// <summary>Null outside a repository, and where git is not installed.</summary>
    public GitRepository? Git { get; }

    /// <summary>The top of the repository, or the workspace where there is none.</summary>
    public WorkspaceRoot Top => Git is null ? Root : new(Git.Top);

    public SourceTree Sources { get; }

    public SparseState Sparse => field ??= new(Root, Git, Sources.Listing);

    public StateFolder State { get; }

    public FileDigests Digests { get; }

    /// <summary>Opens a folder on this machine's disk, with the git repository around it.</summary>
    public static Checkout Open(string folder, Notices notices, Timeline timeline, FileListing? known = null)
    {
        var root = new WorkspaceRoot(Disk.RealPath(folder));
        var git =
            GitRepository.FindTop(root.Folder) is { } top && GitRepository.IsInstalled ? new GitRepository(top) : null;
        return new(root, git, notices, timeline, known);
    }

    /// <summary>Starts on the tracked files, which git can list long before it has searched for the others.</summary>
    public void LookAhead() =>
        Threads.Start(() =>
            Threads.Attempt(() =>
            {
                var tracked = Git is null ? default : GitRepository.In(Root.Folder, "ls-files", "-z").Capture().Output;
                Digests.LookAhead(GitRepository.Records(tracked.Span).Select(name => new WorkspacePath(name)));
            })
        );

    public void Dispose()
    {
        Digests.Save();
        Sources.Dispose();
    }
}
