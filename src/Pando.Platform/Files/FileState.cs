namespace Pando.Platform.Files;

/// <summary>A file's metadata and content hash at one moment.</summary>
/// <param name="Stamp">The metadata.</param>
/// <param name="Digest">For a link, the hash of its target's path. A folder or a missing file has the default.</param>
internal readonly record struct FileState(FileStamp Stamp, Digest Digest)
{
    /// <summary>
    /// The state without the metadata that can change while the content stays the same, for comparing two states.
    /// <c>chmod</c> updates the change time, and a coverage tool may replace a file by a copy that has the same
    /// timestamp but another inode.
    /// </summary>
    /// <remarks>It is a method, as a property would make the record's <c>ToString</c> recurse without end.</remarks>
    public FileState WithoutIncidentalChanges() => this with { Stamp = Stamp with { Changed = 0, Inode = 0 } };
}
