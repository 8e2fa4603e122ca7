using Pando.Platform.Windows;

namespace Pando.Platform.Files;

/// <summary>A file's metadata, as <c>stat</c> gives it. The default value stands for a missing file.</summary>
/// <param name="Kind">What is at the path.</param>
/// <param name="Permissions">The nine Unix permission bits. Zero on Windows.</param>
/// <param name="Size">The length in bytes.</param>
/// <param name="Modified">When the content was last written, in nanoseconds since 1970.</param>
/// <param name="Changed">When the content or metadata last changed.</param>
/// <param name="Inode">
/// Tells a file from another that replaced it. On Windows it is the file id, mixed with the number of its last change.
/// </param>
internal readonly record struct FileStamp(
    FileKind Kind,
    int Permissions,
    long Size,
    long Modified,
    long Changed,
    long Inode
)
{
    private const long Second = 1_000_000_000;
    private const long Millisecond = Second / 1000;

    /// <summary>The current time, in nanoseconds since 1970.</summary>
    public static long Now => ToNanoseconds(DateTime.UtcNow);

    public bool Exists => Kind != FileKind.Missing;

    public bool IsFile => Kind is FileKind.File or FileKind.Executable;

    public static long ToNanoseconds(DateTime time) => (time - DateTime.UnixEpoch).Ticks * TimeSpan.NanosecondsPerTick;

    /// <summary>Reads the stamp of the path itself, even if it is a symbolic link.</summary>
    public static FileStamp Read(string path)
    {
        if (OperatingSystem.IsWindows())
            return WindowsFiles.ReadStamp(path, followsLinks: false);
        return Libc.LStat(path, out var status) == 0 ? FromUnixStatus(status) : default;
    }

    /// <summary>Reads the stamp of a path, following symbolic links.</summary>
    public static FileStamp ReadTarget(string path)
    {
        if (OperatingSystem.IsWindows())
            return WindowsFiles.ReadStamp(path, followsLinks: true);
        return Libc.Stat(path, out var status) == 0 ? FromUnixStatus(status) : default;
    }

    /// <summary>
    /// Whether a write after the given moment could leave this same stamp, because the file system's clock has not
    /// ticked since the file changed. Such a stamp does not prove that the content is the same.
    /// </summary>
    public bool IsTooRecent(long moment)
    {
        // Whole seconds suggest a file system with coarse timestamps. Those of FAT move in steps of two seconds.
        var hasWholeSeconds = Modified % Second == 0 && Changed % Second == 0;
        var clockTick = hasWholeSeconds ? 2 * Second : 25 * Millisecond;
        return Changed > moment - clockTick;
    }

    private static FileStamp FromUnixStatus(in Libc.FileStatus status)
    {
        var isExecutable = (status.Mode & (int)UnixFileMode.UserExecute) != 0;
        var kind = status.Type switch
        {
            Libc.FileStatus.RegularFile => isExecutable ? FileKind.Executable : FileKind.File,
            Libc.FileStatus.Folder => FileKind.Folder,
            Libc.FileStatus.SymbolicLink => FileKind.Link,
            _ => FileKind.Special,
        };
        var modified = (status.ModifiedSeconds * Second) + status.ModifiedNanoseconds;
        var changed = (status.ChangedSeconds * Second) + status.ChangedNanoseconds;
        return new FileStamp(kind, status.Permissions, status.Size, modified, changed, status.Inode);
    }
}
