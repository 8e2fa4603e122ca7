using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>Brings a task's outputs to what an entry records. It leaves alone those that are right already.</summary>
internal sealed class OutputRestorer
{
    private readonly Checkout _checkout;
    private readonly TaskOutputs _files;
    private readonly CacheEntry _entry;
    private readonly List<OutputFile> _wrong = [];

    /// <summary>Only looks. Nothing changes until <see cref="Apply"/>.</summary>
    public OutputRestorer(Checkout checkout, TaskOutputs files, CacheEntry entry)
    {
        (_checkout, _files, _entry) = (checkout, files, entry);
        foreach (var output in entry.Outputs)
        {
            if (
                !files.IsOutput(output.Path)
                || (
                    output.Path.Value.Contains("..", StringComparison.Ordinal)
                    && WorkspacePath.Root.Join(output.Path.Value) != output.Path
                )
            )
            {
                Refusal = $"its entry holds {output.Path}, which is not one of its outputs";
                return;
            }

            var obstacle = files.ObstacleAbove(output.Path);
            var now = obstacle is null ? checkout.Digests.Of(output.Path) : default;
            if (
                output.Is(now)
                && (
                    !output.IsFile
                    || now.Stamp.Permissions == output.Permissions
                    || checkout.Sources.Listing.IsTracked(output.Path)
                )
            )
            {
                Seen.Add(new(output.Path, now));
                continue;
            }

            _wrong.Add(output);
            var isSomeones =
                output.Traits.HasFlag(OutputTraits.Found)
                || (now.Stamp.Exists && checkout.Sources.Listing.IsTracked(output.Path));
            var isKnown = now.Stamp.Exists
                ? files.RecordedAs(output.Path) is { } recorded
                    && recorded.Is(now)
                    && !recorded.Traits.HasFlag(OutputTraits.Untouched)
                : checkout.Sources.Listing.IsTracked(output.Path);
            if (isSomeones && !isKnown && !output.Is(now))
                Refusal = $"its output {output.Path} has edits that pando never recorded";
            else if (obstacle is { } path && checkout.Sources.Listing.IsTracked(path))
                Refusal = $"{path} is tracked, and stands where an output folder should be";
        }
    }

    /// <summary>Why the task must run after all.</summary>
    public string? Refusal { get; }

    /// <summary>The outputs as they are once restored.</summary>
    public List<FileSnapshot> Seen { get; } = [];

    /// <summary>The files that have been written or removed.</summary>
    public List<WorkspacePath> Changed { get; } = [];

    public bool HasAllBlobs(LocalStore store) =>
        _wrong.TrueForAll(output =>
            !output.IsFile
            || FileStamp.Of(store.BlobPath(output.Digest)) is { IsFile: true } blob && blob.Size == output.Size
        );

    /// <summary>False if a blob is missing or damaged.</summary>
    /// <exception cref="IOException">A file cannot be written.</exception>
    public bool Apply(LocalStore store)
    {
        if (!HasAllBlobs(store))
            return false;
        RemoveStale();

        // One fresh date for all, so that a tool which compares dates takes them for the result of the sources as they are now.
        var now = DateTime.UtcNow;
        foreach (var output in _wrong)
        {
            var path = _checkout.Root.Absolute(output.Path);
            Changed.Add(output.Path);
            if (_files.ObstacleAbove(output.Path) is { } obstacle)
            {
                if (_checkout.Root.GetStamp(obstacle).Kind != FileKind.Link)
                    throw new IOException($"{obstacle} stands where an output folder should be");
                Disk.Delete(_checkout.Root.Absolute(obstacle));
                _files.ForgetObstacles();
            }

            Disk.CreateFolder(Path.GetDirectoryName(path)!);
            if (!output.IsFile || FileStamp.Of(path).Kind is FileKind.Folder or FileKind.Link)
                Disk.Delete(path);
            if (output.Kind == FileKind.Folder)
                Directory.CreateDirectory(path);
            else if (output.Kind == FileKind.Link)
                File.CreateSymbolicLink(path, output.Link!);
            else if (!Copy(store, output, path, now))
                return false;

            if (!output.IsFile)
                _files.ForgetObstacles();
            Seen.Add(new(output.Path, _checkout.Digests.Of(output.Path)));
        }

        return true;
    }

    private void RemoveStale()
    {
        var wanted = _entry.Outputs.Select(output => output.Path).ToHashSet();

        // While all its outputs are as recorded, no other build has run, so the tool's own list can hold nothing new.
        var reported =
            _wrong.Count == 0 && _files.Record?.Entry == _entry.Key
                ? []
                : _files.Task.Requirements.Outputs?.Reported() ?? [];
        var candidates = _files
            .FindDeclared()
            .Concat((_files.Record?.Outputs ?? []).Select(output => output.Path))
            .Concat(reported);
        foreach (
            var path in candidates
                .Where(path => !wanted.Contains(path))
                .Distinct()
                .Where(path => _files.IsDisposable(path, reported.Contains(path)))
                .ToList()
        )
        {
            if (
                _checkout.Root.GetStamp(path).Kind != FileKind.Folder
                || Disk.List(_checkout.Root.Absolute(path)).Count == 0
            )
            {
                _files.Delete(path);
            }
            Changed.Add(path);
            _files.ForgetObstacles();
        }
    }

    /// <summary>Copies, and never links: a later write to the output would corrupt the store.</summary>
    private bool Copy(LocalStore store, OutputFile output, string path, DateTime date)
    {
        // Built apart and moved into place, so that a kill never leaves half a file with a fresh date.
        var temporary = Disk.TemporaryName(_checkout.State.PathOf("output"));
        var moved = false;
        try
        {
            using (var file = Disk.Create(temporary))
            {
                if (!store.Read(output.Digest, piece => file.Write(piece)))
                    return false;
                if (!OperatingSystem.IsWindows())
                    File.SetUnixFileMode(file.SafeFileHandle, (UnixFileMode)output.Permissions);
                File.SetLastWriteTimeUtc(file.SafeFileHandle, date);
            }

            File.Move(temporary, path, overwrite: true);
            moved = true;
        }
        finally
        {
            if (!moved)
                Disk.TryDelete(temporary);
        }

        if (FileStamp.Of(path) is var stamp && stamp.Modified == FileStamp.Nanoseconds(date))
            _checkout.Digests.Remember(output.Path, new(stamp, output.Digest));
        return true;
    }
}
