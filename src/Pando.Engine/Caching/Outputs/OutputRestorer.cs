using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// Makes a task's outputs match a cache entry. It writes the entry's outputs that are missing or differ on disk, and
/// deletes the stale files: outputs of earlier runs that the entry lacks. It refuses an entry that would overwrite the
/// user's work. An obstacle is a link or a file in the place of one of an output's folders.
/// </summary>
internal sealed class OutputRestorer
{
    private readonly Checkout _checkout;
    private readonly TaskOutputs _outputs;
    private readonly CacheEntry _entry;
    private readonly List<OutputFile> _outputsToWrite = [];

    private OutputRestorer(Checkout checkout, TaskOutputs outputs, CacheEntry entry)
    {
        _checkout = checkout;
        _outputs = outputs;
        _entry = entry;
    }

    /// <summary>Why the entry must not be restored, or null if it can be.</summary>
    public string? WhyUnusable { get; private set; }

    /// <summary>The outputs as they are on disk. The list is complete after <see cref="TryRestore"/>.</summary>
    public List<FileSnapshot> Snapshots { get; } = [];

    /// <summary>The entry's outputs that are missing or differ on disk.</summary>
    public IReadOnlyList<OutputFile> OutputsToWrite => _outputsToWrite;

    /// <summary>The paths that were written or removed.</summary>
    public List<WorkspacePath> ChangedPaths { get; } = [];

    /// <summary>Compares the checkout with the entry. Nothing is written until <see cref="TryRestore"/>.</summary>
    public static OutputRestorer Prepare(Checkout checkout, TaskOutputs outputs, CacheEntry entry)
    {
        var restorer = new OutputRestorer(checkout, outputs, entry);
        restorer.CompareOutputs();
        return restorer;
    }

    /// <summary>Whether the store has a blob of the right size for each file that must be written.</summary>
    public bool HasAllBlobs(LocalStore store) =>
        _outputsToWrite.TrueForAll(output => !output.IsFile || store.HasBlob(output.Digest, output.Size));

    /// <summary>Removes stale files, and writes the outputs that are missing or differ.</summary>
    /// <returns>False if a blob is missing or damaged.</returns>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public bool TryRestore(LocalStore store)
    {
        if (!HasAllBlobs(store))
            return false;

        var declaredFiles = _outputs.FindDeclared();
        RemoveStaleFiles(declaredFiles);
        ChangedPaths.AddRange(_outputs.Observed.DeleteStale(_entry));
        if (PathCase.IsIgnored)
            RemoveFilesInOtherCase(declaredFiles);

        // All get the same fresh timestamp, so that a tool which compares timestamps finds them up to date.
        var timestamp = DateTime.UtcNow;
        foreach (var output in _outputsToWrite)
        {
            ChangedPaths.Add(output.Path);
            RemoveLinkAbove(output.Path);
            if (!TryWrite(output, store, timestamp))
                return false;

            // A new link or folder changes where the obstacles are, and those are cached.
            if (!output.IsFile)
                _outputs.ForgetObstacles();
            AddSnapshot(output, _checkout.Digests.GetState(output.Path));
        }

        return true;
    }

    /// <summary>Whether a path such as <c>dist/../src/a</c> could match a pattern and yet lead elsewhere.</summary>
    private static bool HasInnerParentSegment(WorkspacePath path) =>
        path.Value.Contains("..", StringComparison.Ordinal) && WorkspacePath.Root.Join(path.Value) != path;

    private void CompareOutputs()
    {
        foreach (var output in _entry.Outputs)
        {
            if (!_outputs.MayHold(output) || HasInnerParentSegment(output.Path))
            {
                WhyUnusable = $"its entry holds {output.Path}, which is not one of its outputs";
                return;
            }

            CompareOutput(output);
        }
    }

    private void CompareOutput(OutputFile output)
    {
        // pando never reads through an obstacle, so an output behind one counts as missing.
        var obstacle = _outputs.FindObstacleAbove(output.Path);
        var current = obstacle is null ? _checkout.Digests.GetState(output.Path) : default;
        if (IsUpToDate(output, current))
        {
            AddSnapshot(output, current);
            return;
        }

        _outputsToWrite.Add(output);
        if (output.IsObserved)
            CheckObservedOutput(output, current, obstacle);
        else if (WouldLoseEdits(output, current))
            WhyUnusable = $"its output {output.Path} has edits that pando never recorded";
        else if (obstacle is not null && IsTracked(obstacle.Value))
            WhyUnusable = $"{obstacle.Value} is tracked, and stands where an output folder should be";
    }

    private void CheckObservedOutput(OutputFile output, FileState current, WorkspacePath? obstacle)
    {
        if (obstacle is not null)
        {
            WhyUnusable = $"{obstacle.Value} stands where an output folder should be";
        }
        else if (!_outputs.Observed.CanReplace(output, current))
        {
            WhyUnusable =
                $"it writes {output.Path}, which has changed since. If that is only a cache or a timestamp, "
                + $"add '{_outputs.Exclusions.FormatPattern(output.Path)}' to the task's outputs";
        }
    }

    /// <summary>A dependent may change an observed output. If it reads one, that is observed in turn.</summary>
    private void AddSnapshot(OutputFile output, FileState state)
    {
        if (!output.IsObserved)
            Snapshots.Add(new FileSnapshot(output.Path, state));
    }

    /// <summary>A file that was appended to is no log if a later run was seen to delete it first.</summary>
    private bool IsWrittenAfresh(WorkspacePath path) =>
        _outputs.FindRecorded(path) is { } recorded && !recorded.Traits.HasFlag(OutputTraits.KeptIfPresent);

    private bool IsUpToDate(OutputFile output, FileState current)
    {
        if (output.Traits.HasFlag(OutputTraits.KeptIfPresent) && current.Stamp.Exists && !IsWrittenAfresh(output.Path))
            return true;
        if (!output.Matches(current))
            return false;

        // The mode of a tracked file is git's to set, so only its executable bit must match.
        return !output.IsFile || current.Stamp.Permissions == output.Permissions || IsTracked(output.Path);
    }

    /// <summary>Whether restoring the output would undo a change that the user may have made.</summary>
    private bool WouldLoseEdits(OutputFile output, FileState current)
    {
        var existedBeforeTaskRan = output.Traits.HasFlag(OutputTraits.Preexisting);
        var mayBeUserFile = existedBeforeTaskRan || (current.Stamp.Exists && IsTracked(output.Path));

        // Nothing is lost by replacing what a run wrote, or by bringing back a tracked file that was deleted.
        var isReplaceable = current.Stamp.Exists ? WasWrittenByRun(output.Path, current) : IsTracked(output.Path);
        return mayBeUserFile && !isReplaceable && !output.Matches(current);
    }

    /// <summary>A run also records outputs that it only found in place. Those are marked as untouched.</summary>
    private bool WasWrittenByRun(WorkspacePath path, FileState current)
    {
        var recorded = _outputs.FindRecorded(path);
        return recorded is not null && recorded.Matches(current) && !recorded.Traits.HasFlag(OutputTraits.Untouched);
    }

    private bool IsTracked(WorkspacePath path) => _checkout.Sources.Listing.IsTracked(path);

    /// <summary>
    /// An output that is on disk in another letter case is written again, so that it has the name that a clean run
    /// would give it. That name matters once the file is deployed.
    /// </summary>
    private void RemoveFilesInOtherCase(List<WorkspacePath> declaredFiles)
    {
        var filesOnDisk = declaredFiles.ToHashSet();
        foreach (var output in _entry.Outputs)
        {
            var hasOtherCase =
                filesOnDisk.TryGetValue(output.Path, out var onDisk) && onDisk.Value != output.Path.Value;
            if (!hasOtherCase || IsTracked(onDisk) || !_outputs.CanDelete(onDisk))
                continue;

            _outputs.Delete(onDisk);
            if (Snapshots.RemoveAll(snapshot => snapshot.Path == onDisk) > 0)
                _outputsToWrite.Add(output);
        }
    }

    private void RemoveStaleFiles(List<WorkspacePath> declaredFiles)
    {
        foreach (var path in FindStaleFiles(declaredFiles))
        {
            // A folder is an output only while it is empty. Deleting it now would take the files in it too.
            if (!IsNonEmptyFolder(path))
                _outputs.Delete(path);
            ChangedPaths.Add(path);
            _outputs.ForgetObstacles();
        }
    }

    /// <summary>Returns the outputs of earlier runs that the entry lacks, and that are safe to delete.</summary>
    private List<WorkspacePath> FindStaleFiles(List<WorkspacePath> declaredFiles)
    {
        var entryPaths = _entry.Outputs.Select(output => output.Path).ToHashSet();

        // A build tool such as MSBuild keeps a list of the files that it wrote. If this same entry is still in place,
        // no other build has run, so that list holds nothing new.
        var isEntryInPlace = _outputsToWrite.Count == 0 && _outputs.LastRecord?.EntryKey == _entry.Key;
        var reportedPaths = isEntryInPlace ? [] : _outputs.Tool?.GetReportedFiles() ?? [];
        var recordedPaths = (_outputs.LastRecord?.Outputs ?? [])
            .Where(output => !output.IsObserved)
            .Select(output => output.Path);

        var candidates = declaredFiles.Concat(recordedPaths).Concat(reportedPaths);
        return candidates
            .Where(path => !entryPaths.Contains(path))
            .Distinct()
            .Where(path => _outputs.CanDelete(path, isReportedByTool: reportedPaths.Contains(path)))
            .ToList();
    }

    private bool IsNonEmptyFolder(WorkspacePath path) =>
        _checkout.Root.GetStamp(path).Kind == FileKind.Folder && Disk.List(_checkout.Root.ToAbsolute(path)).Count > 0;

    /// <summary>Deletes a link that is in the place of one of the output's folders.</summary>
    /// <exception cref="IOException">A file is in that place.</exception>
    private void RemoveLinkAbove(WorkspacePath path)
    {
        if (_outputs.FindObstacleAbove(path) is not { } obstacle)
            return;
        if (_checkout.Root.GetStamp(obstacle).Kind != FileKind.Link)
            throw new IOException($"{obstacle} stands where an output folder should be");

        FileChanges.Delete(_checkout.Root.ToAbsolute(obstacle));
        _outputs.ForgetObstacles();
    }

    private bool TryWrite(OutputFile output, LocalStore store, DateTime timestamp)
    {
        var fullPath = _checkout.Root.ToAbsolute(output.Path);
        Disk.CreateFolder(Path.GetDirectoryName(fullPath)!);

        // One file replaces another atomically. In every other case the path must be cleared first.
        // Another task may have made an observed folder in the meantime.
        var isSharedFolder = output is { IsObserved: true, Kind: FileKind.Folder };
        var isInTheWay = !output.IsFile || FileStamp.Read(fullPath).Kind is FileKind.Folder or FileKind.Link;
        if (isInTheWay && !isSharedFolder)
            FileChanges.Delete(fullPath);

        switch (output.Kind)
        {
            case FileKind.Folder:
                Directory.CreateDirectory(fullPath);
                return true;
            case FileKind.Link:
                Links.Create(fullPath, output.Link!, isFolder: output.Traits.HasFlag(OutputTraits.FolderLink));
                return true;
            default:
                return TryCopyBlob(output, store, fullPath, timestamp);
        }
    }

    /// <summary>Makes a copy and never a hard link, since a later write to the output would damage the store.</summary>
    private bool TryCopyBlob(OutputFile output, LocalStore store, string fullPath, DateTime timestamp)
    {
        // The copy is moved into place, so that a kill never leaves half a file with a fresh timestamp.
        var temporaryPath = Disk.CreateTemporaryPath(_checkout.State.PreparePath("output"));
        var isMoved = false;
        try
        {
            using (var file = Disk.Create(temporaryPath))
            {
                if (!store.TryReadBlob(output.Digest, piece => file.Write(piece)))
                    return false;
                if (!OperatingSystem.IsWindows())
                    File.SetUnixFileMode(file.SafeFileHandle, (UnixFileMode)output.Permissions);
                File.SetLastWriteTimeUtc(file.SafeFileHandle, timestamp);
            }

            FileChanges.MoveFile(temporaryPath, fullPath);
            isMoved = true;
        }
        finally
        {
            if (!isMoved)
                FileChanges.TryDelete(temporaryPath);
        }

        // Remembering the hash saves reading the file again. That is safe only if the file system kept the exact
        // timestamp, so that any later write will change it.
        var stamp = FileStamp.Read(fullPath);
        if (stamp.Modified == FileStamp.ToNanoseconds(timestamp))
            _checkout.Digests.Remember(output.Path, new FileState(stamp, output.Digest));
        return true;
    }
}
