using System.Text;
using Pando.Platform.Files;

namespace Pando.Platform.Windows;

/// <summary>
/// Creates junctions. A junction is a link to a folder that any user may create, whereas a symbolic link needs
/// Developer Mode or an administrator. Its target is always a full path on a local drive.
/// </summary>
internal static unsafe class Junction
{
    /// <summary>The tag of the reparse point that a junction is.</summary>
    public const uint Tag = 0xA0000003;

    private const uint SetReparsePoint = 0x000900A4;

    /// <summary>The start of a path in the form that the kernel uses.</summary>
    private const string KernelPrefix = @"\??\";

    /// <exception cref="IOException">The file system refused.</exception>
    public static void Create(string path, string fullTarget)
    {
        Directory.CreateDirectory(path);
        if (TrySetTarget(path, fullTarget) is not { } reason)
            return;

        FileChanges.TryDelete(path);
        throw new IOException($"the link {path} cannot be created: {reason}");
    }

    /// <summary>
    /// Lays out a <c>REPARSE_DATA_BUFFER</c> for a mount point: the tag, the size of the rest, and the offset and size
    /// of two names, which follow. The kernel follows the first name, and tools show the second.
    /// </summary>
    public static byte[] FormatReparseData(string fullTarget)
    {
        const int OffsetsSize = 4 * sizeof(ushort);

        var shownName = WindowsPath.FromVerbatim(fullTarget);
        var kernelName = KernelPrefix + shownName;
        var names = Encoding.Unicode.GetBytes($"{kernelName}\0{shownName}\0");

        using var data = new MemoryStream();
        using var writer = new BinaryWriter(data);
        writer.Write(Tag);
        writer.Write((ushort)(OffsetsSize + names.Length));
        writer.Write((ushort)0); // This field is reserved.
        writer.Write((ushort)0);
        writer.Write((ushort)(kernelName.Length * sizeof(char)));
        writer.Write((ushort)((kernelName.Length + 1) * sizeof(char)));
        writer.Write((ushort)(shownName.Length * sizeof(char)));
        writer.Write(names);
        return data.ToArray();
    }

    /// <summary>Turns an empty folder into a junction. Returns null if that worked, and otherwise the reason.</summary>
    private static string? TrySetTarget(string path, string fullTarget)
    {
        if (WindowsPath.IsUnc(fullTarget))
            return "a junction cannot lead to a network folder";

        const uint Flags = Kernel32.AllowFolder | Kernel32.OpenReparsePoint;
        var nativePath = WindowsFiles.ToNativePath(path);
        using var folder = Kernel32.CreateFileW(
            nativePath,
            Kernel32.GenericWrite,
            0,
            0,
            Kernel32.OpenExisting,
            Flags,
            0
        );
        if (folder.IsInvalid)
            return Kernel32.LastErrorMessage;

        var data = FormatReparseData(fullTarget);
        fixed (byte* start = data)
        {
            var isSet = Kernel32.DeviceIoControl(folder, SetReparsePoint, start, data.Length, null, 0, out _, 0) != 0;
            return isSet ? null : Kernel32.LastErrorMessage;
        }
    }
}
