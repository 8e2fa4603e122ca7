namespace Pando.Platform.Files;

/// <summary>
/// The disk under a workspace, by full paths. Discovery, selection, planning and keys see the files only through
/// this, so that a test can keep them in memory.
/// </summary>
internal interface IFileSystem
{
    /// <summary>The stamp of the path itself, even if it is a link.</summary>
    FileStamp GetStamp(string path);

    /// <summary>The stamp of what the path leads to.</summary>
    FileStamp GetTargetStamp(string path);

    /// <inheritdoc cref="Disk.List"/>
    List<(string Name, bool IsFolder)> List(string folder, Func<ReadOnlySpan<char>, bool>? skipsFile = null);

    /// <exception cref="IOException">It is missing, or cannot be read.</exception>
    Stream OpenRead(string path);

    /// <inheritdoc cref="Disk.TryRead"/>
    byte[]? TryRead(string path);

    /// <inheritdoc cref="Disk.WriteAtomically"/>
    void WriteAtomically(string path, Action<Stream> write);

    /// <summary>Creates a folder, with a file that has git ignore all that is in it.</summary>
    void CreateIgnoredFolder(string path);

    /// <summary>Removes a file, or a folder with all that is in it.</summary>
    void DeleteAll(string path);
}
