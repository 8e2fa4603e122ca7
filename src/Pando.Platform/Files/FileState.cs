namespace Pando.Platform.Files;

/// <summary>A file's metadata and content hash at one moment.</summary>
/// <param name="Stamp">The metadata.</param>
/// <param name="Digest">For a link, the hash of its target's path. A folder or a missing file has the default.</param>
internal readonly record struct FileState(FileStamp Stamp, Digest Digest)
{
    /// <summary>
    /// The state without the parts that can change though nothing is written. <c>chmod</c> moves the change time, and
    /// a coverage tool replaces a file by a copy that has the same timestamp but another inode.
    /// </summary>
    /// <remarks>As a property, it would make the record's <c>ToString</c> recurse without end.</remarks>
    public FileState WithoutIncidentalChanges() => this with { Stamp = Stamp with { Changed = 0, Inode = 0 } };
}
