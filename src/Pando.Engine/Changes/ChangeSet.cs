using System.Collections.Concurrent;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Changes;

/// <summary>
/// The files that changed in a range, and their content at either end of it. The changes come from git, or under
/// <c>pando watch</c> from a file watcher.
/// </summary>
internal sealed class ChangeSet
{
    private readonly Checkout _checkout;
    private readonly ConcurrentDictionary<WorkspacePath, FileVersion> _versionsBefore = new();
    private readonly ConcurrentDictionary<WorkspacePath, FileVersion> _versionsAfter = new();

    /// <summary>Null if the changes come from a file watcher.</summary>
    private readonly GitRepository? _git;

    /// <summary>Null if the changes come from git.</summary>
    private readonly IReadOnlyDictionary<WorkspacePath, byte[]?>? _earlierContents;

    /// <summary>Takes the changes that a file watcher saw.</summary>
    /// <param name="checkout">The checkout that was watched.</param>
    /// <param name="files">The files that changed. Null if any file may have.</param>
    /// <param name="earlier">What lockfiles and manifests held before the changes. Null for a missing file.</param>
    public ChangeSet(
        Checkout checkout,
        IEnumerable<WorkspacePath>? files,
        IReadOnlyDictionary<WorkspacePath, byte[]?> earlier
    )
    {
        _checkout = checkout;
        _earlierContents = earlier;
        Files = files is null ? [] : [.. files.Order()];
        Range = new ChangeRange(Base: null, Head: null, Tip: null, "since the last run", IsEverything: files is null);
    }

    private ChangeSet(Checkout checkout, GitRepository git, ChangeRange range, IReadOnlyList<WorkspacePath> files)
    {
        _checkout = checkout;
        _git = git;
        Range = range;
        Files = files;
    }

    public ChangeRange Range { get; }

    /// <summary>The changed files, sorted. A file that moved is listed under both its paths.</summary>
    public IReadOnlyList<WorkspacePath> Files { get; }

    /// <summary>Asks git what changed.</summary>
    /// <exception cref="UsageException">There is no git, or the range is wrong.</exception>
    public static ChangeSet ReadFromGit(Checkout checkout, RangeOptions options, string? configuredBase)
    {
        using var measurement = checkout.Timeline.Measure("ask git what changed");
        var git = RequireGit(checkout);
        var changes = new GitChangeReader(checkout, git).Read(options, configuredBase);
        return new ChangeSet(checkout, git, changes.Range, changes.Files);
    }

    /// <summary>
    /// Lists the changed files that were added or deleted, which takes another call to git. Where that cannot be told,
    /// as with a file watcher, it lists them all.
    /// </summary>
    public IReadOnlyList<WorkspacePath> FindAddedOrDeleted()
    {
        if (_git is null || Range.Base is null)
            return Files;

        var addedOrDeleted = new GitChangeReader(_checkout, _git).FindAddedOrDeleted(Range);
        return [.. Files.Where(addedOrDeleted.Contains)];
    }

    /// <summary>Reads a file as it was at the start of the range. Null if it did not exist.</summary>
    public byte[]? ReadBefore(WorkspacePath file) =>
        Range.Base is null ? _earlierContents?.GetValueOrDefault(file) : ReadFromCommit(Range.Base, file);

    /// <summary>Reads a file as it is at the end of the range. Null if it does not exist.</summary>
    public byte[]? ReadAfter(WorkspacePath file)
    {
        // A file that a sparse checkout leaves out is not on disk, so it is read from the commit.
        var isOnDisk = _git is null || (Range.Head is null && !_checkout.Sources.Listing.Absent.Contains(file));
        return isOnDisk ? _checkout.Root.TryRead(file) : ReadFromCommit(Range.Tip!, file);
    }

    /// <summary>Like <see cref="ReadBefore"/>, but the file is read and parsed once for all projects.</summary>
    public FileVersion GetVersionBefore(WorkspacePath file) =>
        _versionsBefore.GetOrAdd(file, _ => new FileVersion(file, ReadBefore(file)));

    /// <summary>Like <see cref="ReadAfter"/>, but the file is read and parsed once for all projects.</summary>
    public FileVersion GetVersionAfter(WorkspacePath file) =>
        _versionsAfter.GetOrAdd(file, _ => new FileVersion(file, ReadAfter(file)));

    private static GitRepository RequireGit(Checkout checkout)
    {
        if (checkout.Git is { } git)
            return git;

        if (!GitRepository.IsInstalled)
        {
            throw new UsageException(
                "telling what changed takes git, which is not on PATH. Install git, or select projects another way."
            );
        }

        throw new UsageException(
            $"{checkout.Root.Folder} is not in a git repository, so pando cannot tell what changed. "
                + "Run 'git init', or select projects another way."
        );
    }

    /// <summary>git finds a file in a commit only by its own spelling, even where the disk ignores case.</summary>
    private byte[]? ReadFromCommit(string commit, WorkspacePath file)
    {
        var spelledByGit = PathCase.IsIgnored ? Files.FirstOrDefault(changed => changed == file, file) : file;
        return _git!.ReadFileAtCommit(commit, _checkout.Root.ToAbsolute(spelledByGit));
    }
}
