namespace Pando.Platform.Files;

internal enum FileKind
{
    Missing,
    File,
    Executable,
    Link,
    Folder,
    Special,
}

/// <summary>What the file system says of a file without opening it. Times are nanoseconds since 1970.</summary>
internal readonly record struct FileStamp(
    FileKind Kind,
    int Permissions,
    long Size,
    long Modified,
    long Changed,
    long Inode
)
{
    public static long Now => Nanoseconds(DateTime.UtcNow);

    public bool Exists => Kind != FileKind.Missing;

    public bool IsFile => Kind is FileKind.File or FileKind.Executable;

    public static long Nanoseconds(DateTime time) => (time - DateTime.UnixEpoch).Ticks * 100;

    /// <summary>The stamp of the path itself, even if it is a link.</summary>
    public static FileStamp Of(string path) =>
        OperatingSystem.IsWindows() ? OnWindows(new(path))
        : Libc.LStat(path, out var status) == 0 ? OnUnix(status)
        : default;

    /// <summary>The stamp of what the path leads to.</summary>
    public static FileStamp Following(string path) =>
        OperatingSystem.IsWindows() ? OnWindows(new(Disk.RealPath(path)))
        : Libc.Stat(path, out var status) == 0 ? OnUnix(status)
        : default;

    /// <summary>Whether a write after the given moment could leave this same stamp, because the file system's clock ticks slowly.</summary>
    public bool IsTooRecent(long moment)
    {
        const long Second = 1_000_000_000;
        var tick = Modified % Second == 0 && Changed % Second == 0 ? 2 * Second : Second / 40;
        return Changed > moment - tick;
    }

    private static FileStamp OnUnix(in Libc.FileStatus status)
    {
        var kind = (status.Mode & 0xF000) switch
        {
            0x8000 => (status.Mode & (int)UnixFileMode.UserExecute) != 0 ? FileKind.Executable : FileKind.File,
            0x4000 => FileKind.Folder,
            0xA000 => FileKind.Link,
            _ => FileKind.Special,
        };
        return new(
            kind,
            status.Mode & 0x1FF,
            status.Size,
            (status.ModifiedSeconds * 1_000_000_000) + status.ModifiedNanoseconds,
            (status.ChangedSeconds * 1_000_000_000) + status.ChangedNanoseconds,
            status.Inode
        );
    }

    private static FileStamp OnWindows(FileInfo file)
    {
        if ((int)file.Attributes == -1)
            return default;
        var kind =
            file.Attributes.HasFlag(FileAttributes.ReparsePoint) && file.LinkTarget is not null ? FileKind.Link
            : file.Attributes.HasFlag(FileAttributes.Directory) ? FileKind.Folder
            : FileKind.File;
        var modified = Nanoseconds(file.LastWriteTimeUtc);
        return new(kind, 0, kind == FileKind.File ? file.Length : 0, modified, modified, file.CreationTimeUtc.Ticks);
    }
}
