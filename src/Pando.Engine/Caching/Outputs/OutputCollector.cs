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
internal sealed class OutputCollector
{
    /// <summary>Appears in a file name in place of bytes that are not UTF-8.</summary>
    private const char ReplacementCharacter = '\uFFFD';

    private readonly Checkout _checkout;
    private readonly TaskOutputs _outputs;

    /// <summary>Searches for the outputs of an uncached task that declares none. Null for any other task.</summary>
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

        var existedBefore = _stampsBeforeRun.TryGetValue(path, out var stampBefore);
        var wasWritten = !existedBefore || (stamp != stampBefore && stamp.Kind != FileKind.Folder);
        var isKnownOutput = wasWritten || reportedFiles?.Contains(path) == true;
        var ownership = isKnownOutput ? Ownership.Own : GetOwnershipOfUntouchedFile(path);
        if (ownership == Ownership.Unknown)
        {
            WhyUnreliable =
                $"another task declares {path} too, and neither was seen to write it. "
                + "Delete it, or give the tasks separate outputs";
        }

        if (ownership != Ownership.Own || _undeclared?.IsSource(path) == true)
            return null;

        var state = _checkout.Digests.GetState(path);
        var traits = OutputTraits.None;
        if (existedBefore && stamp.Kind != FileKind.Folder)
            traits = GetTraitsOfExistingFile(path, state, wasWrittenByPassingRun: wasWritten && hasPassed);
        if (_outputs.Tool is not null && stamp.IsFile && isInputContent(state.Digest))
            traits |= OutputTraits.CopyOfInput;

        var linkTarget = stamp.Kind == FileKind.Link ? Disk.ReadLinkTarget(fullPath) : null;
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

    /// <summary>Works out whether a file that existed before the run may be the user's own.</summary>
    private OutputTraits GetTraitsOfExistingFile(WorkspacePath path, FileState state, bool wasWrittenByPassingRun)
    {
        const OutputTraits UnknownOrigin = OutputTraits.Preexisting | OutputTraits.Untouched;

        // Only a declared output that git does not ignore is taken for a file that the user may have written.
        if (!_outputs.Declared.Matches(path) || _checkout.Sources.IsIgnored(path))
            return OutputTraits.None;

        // What an earlier run found out about the file still holds.
        var recorded = _outputs.FindRecorded(path);
        if (wasWrittenByPassingRun)
            return recorded is null ? OutputTraits.Preexisting : recorded.Traits & OutputTraits.Preexisting;
        if (recorded is not null && recorded.Matches(state))
            return recorded.Traits & UnknownOrigin;
        return UnknownOrigin;
    }

    /// <summary>
    /// A file that this run did not write may be one of its outputs anyway, since many tools skip what is up to date.
    /// </summary>
    private Ownership GetOwnershipOfUntouchedFile(WorkspacePath path)
    {
        if (_outputs.IsDeclaredExclusively(path))
            return Ownership.Own;

        // An earlier run left the file. An undeclared output counts whatever it holds now, and any other only if it is
        // unchanged.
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
