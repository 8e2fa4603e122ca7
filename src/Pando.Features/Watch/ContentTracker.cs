using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Watch;

/// <summary>What an event turned out to mean for a file.</summary>
internal enum ContentChange
{
    None,
    Created,

    /// <summary>The file has other content, or has been deleted.</summary>
    Changed,
}

/// <summary>
/// Remembers the hash of each file that the file watcher reported, to tell a real change from a save that left the
/// content the same.
/// </summary>
internal sealed class ContentTracker
{
    private readonly Dictionary<WorkspacePath, (FileKind Kind, Digest Digest)> _lastContents = [];

    /// <summary>Reads the file again. The first event for an existing file always counts as a change.</summary>
    public ContentChange Update(WorkspacePath file, Checkout checkout)
    {
        // A file that cannot be read counts as missing.
        var state = default(FileState);
        Disk.Try(() => state = checkout.Digests.GetState(file));

        // git lists no file that is ignored or lies outside, so those are assumed to have existed.
        var isKnown = _lastContents.TryGetValue(file, out var lastContent);
        var existed =
            isKnown || checkout.Sources.Listing.Contains(file) || file.IsOutside || checkout.Sources.IsIgnored(file);

        // A file that came and went before it could be read was a temporary file of an editor or a tool.
        if (!existed && !state.Stamp.Exists)
            return ContentChange.None;

        var content = (state.Stamp.Kind, state.Digest);
        _lastContents[file] = content;
        if (!existed)
            return ContentChange.Created;

        return isKnown && content == lastContent ? ContentChange.None : ContentChange.Changed;
    }
}
