using System.Text;
using Pando.Engine.Caching.Keys;
using Pando.Engine.Caching.Storage;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>Finds out which files a run of a task leaves. It is made before the run, to see what was there already.</summary>
internal sealed class OutputCollector
{
    private readonly Workspace _workspace;
    private readonly TaskOutputs _files;
    private readonly UndeclaredOutputs? _undeclared;
    private readonly Dictionary<WorkspacePath, FileStamp> _before;

    /// <param name="workspace">The workspace.</param>
    /// <param name="files">The task's outputs.</param>
    /// <param name="watchesIgnored">Whether to look for ignored files that it writes in its folder without declaring them.</param>
    public OutputCollector(Workspace workspace, TaskOutputs files, bool watchesIgnored)
    {
        _workspace = workspace;
        _files = files;
        _undeclared = watchesIgnored ? new(workspace, files.Task) : null;
        _before = Candidates().ToDictionary(path => path, path => Root.GetStamp(path));
    }

    /// <summary>Why the gathered files may not be all of the task's outputs, or not only those.</summary>
    public string? Doubt { get; private set; }

    /// <summary>The gathered files, as they were read.</summary>
    public List<FileSnapshot> Seen { get; } = [];

    private WorkspaceRoot Root => _workspace.Checkout.Root;

    /// <summary>Whether a file holds the checkout's path, as UTF-8 or as the UTF-16 of a .NET string.</summary>
    public static bool HoldsPath(OutputFile output, WorkspaceRoot root)
    {
        if (!output.IsFile)
            return output.Link?.Contains(root.Folder, StringComparison.Ordinal) == true;

        var spellings = new[]
        {
            root.Folder,
            root.Folder.Replace('\\', '/'),
            root.Folder.Replace("\\", @"\\"),
            root.Folder.Replace(" ", "%20"),
        }
            .Distinct()
            .ToList();
        byte[][] needles = [.. spellings.Select(Encoding.UTF8.GetBytes), Encoding.Unicode.GetBytes(root.Folder)];
        var overlap = needles.Max(needle => needle.Length);
        var buffer = System.Buffers.ArrayPool<byte>.Shared.Rent((1 << 18) + overlap);
        using var file = Disk.OpenRead(root.Absolute(output.Path));
        var found = false;
        for (int kept = 0, count; !found && (count = file.Read(buffer.AsSpan(kept))) > 0; )
        {
            var length = kept + count;
            found = Array.Exists(needles, needle => buffer.AsSpan(0, length).IndexOf(needle) >= 0);
            kept = Math.Min(overlap, length);
            buffer.AsSpan(length - kept, kept).CopyTo(buffer);
        }

        System.Buffers.ArrayPool<byte>.Shared.Return(buffer);
        return found;
    }

    /// <summary>The task's outputs, in order.</summary>
    /// <param name="passed">Whether the run passed.</param>
    /// <param name="written">The files that its action says it wrote, if it knows.</param>
    /// <param name="isInput">Whether some input has this content.</param>
    public List<OutputFile> Gather(bool passed, IReadOnlyCollection<WorkspacePath>? written, Func<Digest, bool> isInput)
    {
        if (_files.LinkedFolders(afterRun: true) is [var link, ..])
        {
            Doubt = $"its output folder {link} is a link";
            return [];
        }

        var tool = _files.Task.Requirements.Outputs;
        var reported = written ?? tool?.Reported();
        if (tool is not null && reported is null)
            Doubt = "its tool left no list of what it wrote";

        var outputs = new List<OutputFile>();
        foreach (var path in Candidates().Order())
        {
            var absolute = Root.Absolute(path);
            var stamp = FileStamp.Of(absolute);
            if (!stamp.Exists && path.Value.Contains('\uFFFD'))
                Doubt = $"the name of {path} is not UTF-8";
            var existed = _before.TryGetValue(path, out var before);
            var isWritten = !existed || (stamp != before && stamp.Kind != FileKind.Folder);
            if (
                stamp.Kind is FileKind.Missing or FileKind.Special
                || !(isWritten || reported?.Contains(path) == true || IsStillOurs(path))
            )
            {
                continue;
            }
            if (_undeclared?.IsSource(path) == true)
                continue;

            var state = _workspace.Checkout.Digests.Of(path);
            var traits =
                (existed && stamp.Kind != FileKind.Folder ? Ownership(path, state, isWritten && passed) : 0)
                | (tool is not null && stamp.IsFile && isInput(state.Digest) ? OutputTraits.CopyOfInput : 0);
            outputs.Add(
                new(
                    path,
                    state.Stamp.Kind,
                    state.Digest,
                    state.Stamp.Permissions,
                    state.Stamp.Size,
                    stamp.Kind == FileKind.Link ? Disk.LinkTarget(absolute) : null,
                    traits
                )
            );
            if (_undeclared?.IsRewrittenLater(path) != true)
                Seen.Add(new(path, state));
        }

        return outputs;
    }

    /// <summary>What is known of whose a file is, given that it was there before the run.</summary>
    private OutputTraits Ownership(WorkspacePath path, FileState state, bool isWritten)
    {
        if (!_files.Declared.Matches(path) || _workspace.Checkout.Sources.IsIgnored(path))
            return OutputTraits.None;
        var recorded = _files.RecordedAs(path);
        return isWritten ? (recorded?.Traits ?? OutputTraits.Found) & OutputTraits.Found
            : recorded?.Is(state) == true ? recorded.Traits & (OutputTraits.Found | OutputTraits.Untouched)
            : OutputTraits.Found | OutputTraits.Untouched;
    }

    /// <summary>Whether a file that this run did not touch is one of its outputs all the same. Many tools skip what is up to date.</summary>
    private bool IsStillOurs(WorkspacePath path)
    {
        if (_files.Declared.Matches(path) && !_files.IsContested(path))
            return true;
        if (_files.RecordedAs(path) is { } recorded)
            return _undeclared is not null || recorded.Is(_workspace.Checkout.Digests.Of(path));
        if (
            _files.Declared.Matches(path)
            && !_files.BelongsToAnother(path)
            && Root.GetStamp(path).Kind != FileKind.Folder
        )
        {
            Doubt =
                $"another task declares {path} too, and neither was seen to write it. Delete it, or give the tasks separate outputs";
        }
        return false;
    }

    private IEnumerable<WorkspacePath> Candidates()
    {
        if (_undeclared is not null)
            return _undeclared.Candidates();
        var declared = _files.FindDeclared();
        return _files.Task.Requirements.Outputs is { } tool
            ? declared.Union(GlobSet.Find(Root, [tool.Area]))
            : declared;
    }
}
