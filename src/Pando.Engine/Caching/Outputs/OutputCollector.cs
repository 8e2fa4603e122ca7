using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// Finds out which files a run of a task left, by comparing its output locations before and after. Those locations are
/// its declared <c>outputs</c>, and wherever its tool may write. A "tool" here is a build tool that keeps its own list
/// of what it wrote, as MSBuild does.
/// </summary>
/// <remarks>
/// An uncached task that declares no outputs, such as a code generator, has no such locations, so
/// <see cref="UndeclaredOutputs"/> chooses the files to compare. Nothing of that task is stored, but its cached
/// dependents may read what it wrote, so those files must enter their keys.
/// </remarks>
internal sealed class OutputCollector
{
    /// <summary>Appears in a file name in place of bytes that are not UTF-8.</summary>
    private const char ReplacementCharacter = '\uFFFD';

    private readonly Checkout _checkout;
    private readonly TaskOutputs _outputs;

    /// <summary>Null unless the task is uncached, and nothing says where it writes.</summary>
    private readonly UndeclaredOutputs? _undeclared;
    private readonly Dictionary<WorkspacePath, FileStamp> _stampsBeforeRun = [];

    private OutputCollector(Checkout checkout, TaskOutputs outputs, UndeclaredOutputs? undeclared)
    {
        _checkout = checkout;
        _outputs = outputs;
        _undeclared = undeclared;
    }

    /// <summary>Whether a file is one of this task's outputs.</summary>
    private enum Ownership
    {
        Own,

        NotOwn,

        /// <summary>Another task declares it too, and there is no way to tell which of them wrote it.</summary>
        Unknown,
    }

    /// <summary>Why the collected files may not be exactly the task's outputs, or null if they are.</summary>
    public string? WhyUnreliable { get; private set; }

    /// <summary>The collected files as they were read, less those that a dependent is expected to overwrite.</summary>
    public List<FileSnapshot> Snapshots { get; } = [];

    /// <summary>Notes which files exist already. Call this before the task runs.</summary>
    public static OutputCollector Start(Workspace workspace, TaskOutputs outputs)
    {
        var task = outputs.Task;

        // pando knows what an action that is cacheable by default writes, even where the config turns its cache off.
        var hasUnknownOutputs =
            task.WhyUncached is not null
            && outputs.Declared.IsEmpty
            && task.Definition.Action is { IsCacheableByDefault: false };
        var undeclared = hasUnknownOutputs ? new UndeclaredOutputs(workspace, task) : null;

        var collector = new OutputCollector(workspace.Checkout, outputs, undeclared);
        collector.ReadStampsBeforeRun();
        return collector;
    }

    /// <summary>
    /// Returns the task's outputs, sorted by path. It also fills in <see cref="Snapshots"/>, and may set
    /// <see cref="WhyUnreliable"/>.
    /// </summary>
    /// <param name="hasPassed">Whether the run passed.</param>
    /// <param name="writtenFiles">The files that its action says it wrote, if it knows.</param>
    /// <param name="isInputContent">Tells whether some input file has this hash.</param>
    public List<OutputFile> Collect(
        bool hasPassed,
        IReadOnlyCollection<WorkspacePath>? writtenFiles,
        Func<Digest, bool> isInputContent
    )
    {
        var linkedFolders = _outputs.FindLinkedFolders(isAfterRun: true);
        if (linkedFolders.Count > 0)
        {
            WhyUnreliable = $"its output folder {linkedFolders[0]} is a link";
            return [];
        }

        var reportedFiles = writtenFiles ?? _outputs.Tool?.GetReportedFiles();
        if (_outputs.Tool is not null && reportedFiles is null)
            WhyUnreliable = "its tool left no list of what it wrote";

        var files = new List<OutputFile>();
        foreach (var path in FindCandidates().Order())
        {
            if (CollectFile(path, hasPassed, reportedFiles, isInputContent) is { } file)
                files.Add(file);
        }

        return files;
    }

    private void ReadStampsBeforeRun()
    {
        foreach (var path in FindCandidates())
            _stampsBeforeRun.Add(path, _checkout.Root.GetStamp(path));
    }

    private IEnumerable<WorkspacePath> FindCandidates()
    {
        if (_undeclared is not null)
            return _undeclared.FindCandidates();

        var declaredFiles = _outputs.FindDeclared();
        if (_outputs.Tool is null)
            return declaredFiles;
        return declaredFiles.Union(GlobSet.Find(_checkout.Root, [_outputs.Tool.WritableArea]));
    }

    /// <summary>
    /// Returns null if the file is not an output of this run. It may add to <see cref="Snapshots"/>, and set
    /// <see cref="WhyUnreliable"/>.
    /// </summary>
    private OutputFile? CollectFile(
        WorkspacePath path,
        bool hasPassed,
        IReadOnlyCollection<WorkspacePath>? reportedFiles,
        Func<Digest, bool> isInputContent
    )
    {
        var fullPath = _checkout.Root.ToAbsolute(path);
        var stamp = FileStamp.Read(fullPath);
        if (!stamp.Exists && path.Value.Contains(ReplacementCharacter))
            WhyUnreliable = $"the name of {path} is not UTF-8";
        if (stamp.Kind is FileKind.Missing or FileKind.Special)
            return null;

        var ownership = GetOwnership(path, stamp, reportedFiles);
        if (ownership == Ownership.Unknown)
        {
            WhyUnreliable =
                $"another task declares {path} too, and neither was seen to write it. "
                + "Delete it, or give the tasks separate outputs";
        }

        if (ownership != Ownership.Own || _undeclared?.IsSource(path) == true)
            return null;

        var state = _checkout.Digests.GetState(path);
        var traits = GetOriginTraits(path, stamp, state, hasPassed);

        // A tool copies an input only if it is newer than the copy, so an input that changes to an older file would
        // leave a stale copy. Copies are therefore marked, and deleted before the tool's next run.
        if (_outputs.Tool is not null && stamp.IsFile && isInputContent(state.Digest))
            traits |= OutputTraits.CopyOfInput;

        var linkTarget = stamp.Kind == FileKind.Link ? _checkout.Root.ReadLinkTarget(path) : null;
        if (linkTarget is not null && OperatingSystem.IsWindows() && Directory.Exists(fullPath))
            traits |= OutputTraits.FolderLink;

        if (_undeclared?.IsRewrittenLater(path) != true)
            Snapshots.Add(new FileSnapshot(path, state));

        return new OutputFile(
            path,
            state.Stamp.Kind,
            state.Digest,
            state.Stamp.Permissions,
            state.Stamp.Size,
            linkTarget,
            traits
        );
    }

    /// <summary>Whether the run created or changed the file. A folder counts only if the run created it.</summary>
    private bool WasWritten(WorkspacePath path, FileStamp stamp)
    {
        var existedBefore = _stampsBeforeRun.TryGetValue(path, out var stampBefore);
        return !existedBefore || (stamp != stampBefore && stamp.Kind != FileKind.Folder);
    }

    /// <summary>
    /// Marks an output that may be the user's own file, so that a later hit loses nothing of theirs. There are three
    /// answers:
    /// <list type="bullet">
    /// <item>No trait: the task made the file. pando may delete or replace it.</item>
    /// <item><c>Preexisting</c>: it was there before, and a run rewrote it. pando never deletes it.</item>
    /// <item>That and <c>Untouched</c>: no passing run wrote this content. pando never replaces it either.</item>
    /// </list>
    /// </summary>
    private OutputTraits GetOriginTraits(WorkspacePath path, FileStamp stamp, FileState state, bool hasPassed)
    {
        const OutputTraits PreexistingAndUntouched = OutputTraits.Preexisting | OutputTraits.Untouched;

        var existedBefore = _stampsBeforeRun.ContainsKey(path);
        if (!existedBefore || stamp.Kind == FileKind.Folder)
            return OutputTraits.None;

        // Only a declared output that git does not ignore is taken for a file that the user may have written.
        if (!_outputs.Declared.Matches(path) || _checkout.Sources.IsIgnored(path))
            return OutputTraits.None;

        // This run wrote the content. The file itself is preexisting, unless an earlier run is known to have made it.
        var earlier = _outputs.FindRecorded(path);
        if (hasPassed && WasWritten(path, stamp))
        {
            var wasMadeByEarlierRun = earlier is not null && !earlier.Traits.HasFlag(OutputTraits.Preexisting);
            return wasMadeByEarlierRun ? OutputTraits.None : OutputTraits.Preexisting;
        }

        // The file is as an earlier run left it, so that run's answer still holds.
        if (earlier is not null && earlier.Matches(state))
            return earlier.Traits & PreexistingAndUntouched;

        return PreexistingAndUntouched;
    }

    private Ownership GetOwnership(
        WorkspacePath path,
        FileStamp stamp,
        IReadOnlyCollection<WorkspacePath>? reportedFiles
    )
    {
        var isKnownOutput = WasWritten(path, stamp) || reportedFiles?.Contains(path) == true;
        return isKnownOutput ? Ownership.Own : GetOwnershipOfUntouchedFile(path);
    }

    /// <summary>
    /// A file that this run did not write may be one of its outputs anyway, since many tools skip what is up to date.
    /// </summary>
    private Ownership GetOwnershipOfUntouchedFile(WorkspacePath path)
    {
        if (_outputs.IsDeclaredExclusively(path))
            return Ownership.Own;

        // An earlier run left the file. It is still an output if it is unchanged. An undeclared output counts even
        // after an edit: it is never stored, and the dependents that read it must miss.
        if (_outputs.FindRecorded(path) is { } recorded)
        {
            var isStillOutput = _undeclared is not null || recorded.Matches(_checkout.Digests.GetState(path));
            return isStillOutput ? Ownership.Own : Ownership.NotOwn;
        }

        var hasUnknownWriter = _outputs.Declared.Matches(path) && !_outputs.BelongsToAnotherTask(path);
        if (hasUnknownWriter && _checkout.Root.GetStamp(path).Kind != FileKind.Folder)
            return Ownership.Unknown;
        return Ownership.NotOwn;
    }
}
