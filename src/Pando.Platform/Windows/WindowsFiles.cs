using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Pando.Platform.Files;

namespace Pando.Platform.Windows;

/// <summary>Reads what .NET does not tell of a file on Windows: its change time, its id and its real path.</summary>
internal static unsafe class WindowsFiles
{
    // Kinds of information about a file.
    private const int BasicInformation = 0;
    private const int AttributeTagInformation = 9;

    private const uint SymbolicLinkTag = 0xA000000C;

    private const int MaxWorkingDirectoryLength = 258;
    private const int MaxLength = 32_768;

    /// <summary>Windows counts time in steps of 100 ns since 1601. This is the count in 1970.</summary>
    private const long UnixEpoch = 116_444_736_000_000_000;

    /// <summary>Reads the stamp of a path, or of its target if it is a link and that is asked for.</summary>
    public static FileStamp ReadStamp(string path, bool followsLinks)
    {
        if (path == "" || path.Contains('\0'))
            return default;

        // Opening a pipe would connect to it.
        var nativePath = ToNativePath(path);
        if (WindowsPath.IsDevice(nativePath))
            return default(FileStamp) with { Kind = FileKind.Special };

        using var file = Open(nativePath, followsLinks);
        if (!file.IsInvalid)
        {
            var stamp = ReadStamp(file);
            var isUnixLink = !followsLinks && stamp.Kind == FileKind.Folder && IsUnixLink(nativePath, file);
            return isUnixLink ? default(FileStamp) with { Kind = FileKind.Link } : stamp;
        }

        // A program from the Microsoft Store is a reparse point that can be started, but not followed.
        var isAlias = followsLinks && Kernel32.LastError == Kernel32.CannotAccessFile;
        return isAlias ? ReadStamp(path, followsLinks: false) : default;
    }

    /// <summary>
    /// Resolves links and short names such as <c>RUNNER~1</c>, and spells each name as the disk does. A drive letter
    /// that stands for a share or a folder is kept, since the user's tools see that letter too.
    /// </summary>
    public static string GetRealPath(string fullPath)
    {
        if (WindowsPath.IsDevice(fullPath) || ReadFinalPath(fullPath) is not { } realPath)
            return fullPath;

        var drive = Path.GetPathRoot(fullPath)!;
        var hasSameDrive = realPath.StartsWith(drive, StringComparison.OrdinalIgnoreCase);
        if (hasSameDrive || ReadFinalPath(drive) is not { } realDrive)
            return realPath;

        var fromDrive = WindowsPath.GetRelative(realDrive, realPath);
        return new WorkspacePath(fromDrive).IsOutside ? realPath : WindowsPath.Resolve(drive, fromDrive);
    }

    /// <summary>Like <see cref="GetRealPath"/>, but resolves the drive letter too. Null if nothing is there.</summary>
    public static string? ReadFinalPath(string fullPath)
    {
        using var file = Open(ToNativePath(fullPath), followsLinks: true);
        var capacity = file.IsInvalid ? 0 : Kernel32.GetFinalPathNameByHandleW(file, null, capacity: 0, flags: 0);
        if (capacity == 0)
            return null;

        var buffer = new char[capacity + 1];
        int length;
        fixed (char* start = buffer)
            length = Kernel32.GetFinalPathNameByHandleW(file, start, buffer.Length, flags: 0);
        if (length == 0 || length >= buffer.Length)
            return null;

        // Resolving the empty way makes the path verbatim again, but only if a name in it is reserved.
        return WindowsPath.Resolve(new string(buffer, 0, length), "");
    }

    /// <summary>The form of a path that a call to Windows needs. .NET does the same for its own calls.</summary>
    public static string ToNativePath(string path)
    {
        var fullPath = Path.GetFullPath(path);
        return fullPath.Length > WindowsPath.MaxPlainLength ? WindowsPath.ToVerbatim(fullPath) : fullPath;
    }

    /// <summary>
    /// A program cannot start in a folder with a long path, but the folder may have a short name too.
    /// </summary>
    /// <exception cref="IOException">It has none.</exception>
    public static string ToWorkingDirectory(string folder)
    {
        if (folder.Length <= MaxWorkingDirectoryLength)
            return folder;

        var buffer = new char[MaxLength];
        int length;
        fixed (char* start = buffer)
            length = Kernel32.GetShortPathNameW(ToNativePath(folder), start, buffer.Length);

        var shortPath = WindowsPath.FromVerbatim(new string(buffer, 0, length));
        if (shortPath.Length is > 0 and <= MaxWorkingDirectoryLength)
            return shortPath;
        throw new IOException(
            $"Windows starts no program in a folder whose path has over {MaxWorkingDirectoryLength} characters, "
                + $"as {folder} has. Move the workspace to a shorter path, or give it a drive letter with 'subst'."
        );
    }

    /// <summary>
    /// Opens a file or a folder to read its metadata, which works even while another program holds it.
    /// </summary>
    private static SafeFileHandle Open(string nativePath, bool followsLinks)
    {
        const uint Access = Kernel32.ReadAttributes;
        var flags = followsLinks ? Kernel32.AllowFolder : Kernel32.AllowFolder | Kernel32.OpenReparsePoint;
        return Kernel32.CreateFileW(nativePath, Access, Kernel32.ShareWithAll, 0, Kernel32.OpenExisting, flags, 0);
    }

    private static FileStamp ReadStamp(SafeFileHandle file)
    {
        var times = default(BasicInfo);
        var identity = default(HandleInfo);
        if (Kernel32.GetFileInformationByHandleEx(file, BasicInformation, &times, sizeof(BasicInfo)) == 0)
            return default;
        if (Kernel32.GetFileInformationByHandle(file, &identity) == 0)
            return default;

        var kind = times.Attributes.HasFlag(FileAttributes.Directory) ? FileKind.Folder : FileKind.File;
        var isReparsePoint = times.Attributes.HasFlag(FileAttributes.ReparsePoint);

        // Any other reparse point, such as a file that OneDrive keeps, is an ordinary file.
        if (isReparsePoint && ReadReparseTag(file) is Junction.Tag or SymbolicLinkTag)
            kind = FileKind.Link;

        // FAT keeps no change time.
        var modified = ToNanoseconds(times.Written);
        var changed = times.Changed == 0 ? modified : ToNanoseconds(times.Changed);
        var size = kind == FileKind.File ? Combine(identity.SizeHigh, identity.SizeLow) : 0;
        var id = Combine(identity.IdHigh, identity.IdLow);

        // Copying over a file keeps its id, and gives it both times of the source. Only the journal shows every write.
        var journalPosition = kind == FileKind.File ? ReadJournalPosition(file) : 0;
        return new FileStamp(kind, Permissions: 0, size, modified, changed, Inode: id ^ journalPosition);
    }

    /// <summary>
    /// The number (USN) of the file's last change in its volume's journal, or 0 if there is no journal.
    /// </summary>
    private static long ReadJournalPosition(SafeFileHandle file)
    {
        const uint ReadFileUsnData = 0x000900EB;
        const int VersionOffset = 4;

        // The record ends with the file's name, of at most 255 characters.
        const int RecordSize = 1024;
        var record = stackalloc byte[RecordSize];
        if (Kernel32.DeviceIoControl(file, ReadFileUsnData, null, 0, record, RecordSize, out _, overlapped: 0) == 0)
            return 0;

        // The number follows two file ids, which have 8 bytes each in version 2 and 16 in later ones.
        var numberOffset = *(ushort*)(record + VersionOffset) == 2 ? 24 : 40;
        return *(long*)(record + numberOffset);
    }

    /// <summary>
    /// Wine shows a Unix link to a folder as a reparse point by its name, but opens the folder itself.
    /// </summary>
    private static bool IsUnixLink(string nativePath, SafeFileHandle folder)
    {
        var attributes = Kernel32.GetFileAttributesW(nativePath);
        var isReparsePoint = attributes != -1 && ((FileAttributes)attributes).HasFlag(FileAttributes.ReparsePoint);
        return isReparsePoint && ReadReparseTag(folder) is null;
    }

    /// <summary>Returns null if the file is no reparse point.</summary>
    private static uint? ReadReparseTag(SafeFileHandle file)
    {
        var info = default(AttributeTagInfo);
        _ = Kernel32.GetFileInformationByHandleEx(file, AttributeTagInformation, &info, sizeof(AttributeTagInfo));
        return info.Attributes.HasFlag(FileAttributes.ReparsePoint) ? info.Tag : null;
    }

    private static long ToNanoseconds(long fileTime) => (fileTime - UnixEpoch) * TimeSpan.NanosecondsPerTick;

    private static long Combine(uint high, uint low) => ((long)high << 32) | low;

    /// <summary>The layout of <c>FILE_BASIC_INFO</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private record struct BasicInfo(long Created, long Accessed, long Written, long Changed, FileAttributes Attributes);

    /// <summary>The layout of <c>FILE_ATTRIBUTE_TAG_INFO</c>.</summary>
    [StructLayout(LayoutKind.Sequential)]
    private record struct AttributeTagInfo(FileAttributes Attributes, uint Tag);

    /// <summary>The part of <c>BY_HANDLE_FILE_INFORMATION</c> that pando reads.</summary>
    [StructLayout(LayoutKind.Explicit, Size = 52)]
    private struct HandleInfo
    {
        [FieldOffset(32)]
        public uint SizeHigh;

        [FieldOffset(36)]
        public uint SizeLow;

        [FieldOffset(44)]
        public uint IdHigh;

        [FieldOffset(48)]
        public uint IdLow;
    }
}
