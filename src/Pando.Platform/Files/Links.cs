using Pando.Platform.Windows;

namespace Pando.Platform.Files;

/// <summary>
/// Reads and creates links. On Windows a link is a junction or a symbolic link. A symbolic link there must say whether
/// it leads to a folder, and only an administrator or Developer Mode may create one.
/// </summary>
internal static class Links
{
    /// <summary>The target of a link, with <c>/</c> between its names. Empty if the path is not a link.</summary>
    public static string ReadTarget(string path)
    {
        if (!OperatingSystem.IsWindows())
            return new FileInfo(path).LinkTarget ?? "";
        if (FileStamp.Read(path).Kind != FileKind.Link)
            return "";

        // Where the target cannot be read as it was written, as under Wine, the place that it leads to serves.
        string? written = null;
        Disk.Try(() => written = new FileInfo(path).LinkTarget);
        return WindowsPath.FromVerbatim(written ?? Disk.GetRealPath(path)).Replace('\\', '/');
    }

    /// <summary>On Windows this is true even for a link whose folder is gone.</summary>
    public static bool IsFolderOrFolderLink(string path) => Directory.Exists(path);

    /// <summary>Creates a symbolic link. Where Windows refuses one to a folder, it creates a junction.</summary>
    /// <param name="path">The full path of the new link.</param>
    /// <param name="target">A full path, or one from the link's folder.</param>
    /// <param name="isFolder">Whether the target is a folder. It need not exist yet.</param>
    /// <exception cref="IOException">Neither can be created.</exception>
    public static void Create(string path, string target, bool isFolder)
    {
        if (TryCreateSymbolic(path, target, isFolder))
            return;
        if (!isFolder)
            throw new IOException($"the link {path} cannot be created. Turn on Developer Mode in Windows to allow it");

        var fullTarget = Path.GetFullPath(target, Path.GetDirectoryName(path)!);
        Junction.Create(path, fullTarget);
    }

    /// <summary>
    /// Creates a symbolic link, which unlike a junction may be relative, and so survives a move of its folder. Returns
    /// false if Windows refuses.
    /// </summary>
    public static bool TryCreateSymbolic(string path, string target, bool isFolder)
    {
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(path, target);
            return true;
        }

        // Windows does not follow a relative target that has forward slashes.
        var nativeTarget = target.Replace('/', '\\');
        if (isFolder)
            Disk.Try(() => Directory.CreateSymbolicLink(path, nativeTarget));
        else
            Disk.Try(() => File.CreateSymbolicLink(path, nativeTarget));
        return FileStamp.Read(path).Kind == FileKind.Link;
    }
}
