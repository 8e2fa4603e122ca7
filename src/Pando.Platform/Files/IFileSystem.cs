namespace Pando.Platform.Files;

/// <summary>
/// The disk under a workspace, addressed by full paths. The code that finds and selects projects, plans tasks and
/// computes cache keys reaches files only through this interface, so that a test can keep the files in memory.
/// </summary>
internal interface IFileSystem
{
    /// <summary>The metadata of the path itself, even if it is a symbolic link.</summary>
    FileStamp GetStamp(string path);

    /// <summary>The metadata of a path, following symbolic links.</summary>
    FileStamp GetTargetStamp(string path);

    /// <inheritdoc cref="Disk.List"/>
    List<FolderEntry> List(string folder, Func<ReadOnlySpan<char>, bool>? skipsFile = null);

    /// <exception cref="IOException">The file is missing, or cannot be read.</exception>
    Stream OpenRead(string path);

    /// <inheritdoc cref="Disk.TryRead"/>
    byte[]? TryRead(string path);

    /// <inheritdoc cref="Disk.WriteAtomically"/>
    void WriteAtomically(string path, Action<Stream> write);

    /// <summary>Creates a folder with a <c>.gitignore</c> that ignores everything in it.</summary>
    void CreateIgnoredFolder(string path);

    /// <summary>Removes a file, or a folder with everything in it.</summary>
    void DeleteAll(string path);
}
