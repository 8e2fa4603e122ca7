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

    /// <summary>Creates a symbolic link. Where Windows refuses one to a folder, it creates a junction.</summary>
    /// <param name="path">The full path of the new link.</param>
    /// <param name="target">A full path, or one from the link's folder.</param>
    /// <param name="isFolder">Whether the target is a folder. It need not exist yet.</param>
    /// <param name="finalPath">
    /// Where the link will be, if its folder is going to be moved. A junction holds a full path, so it has to know.
    /// </param>
    /// <exception cref="IOException">Neither can be created.</exception>
    public static void Create(string path, string target, bool isFolder, string? finalPath = null)
    {
        if (TryCreateSymbolic(path, target, isFolder))
            return;
        if (!isFolder)
            throw new IOException($"the link {path} cannot be created. Turn on Developer Mode in Windows to allow it");

        var fullTarget = Path.GetFullPath(target, Path.GetDirectoryName(finalPath ?? path)!);
        Junction.Create(path, fullTarget);
    }

    /// <summary>
    /// Creates a link like another one. Returns false if Windows refuses, and the caller can then copy its target.
    /// </summary>
    /// <param name="root">The workspace that the original is in.</param>
    /// <param name="original">The link to copy.</param>
    /// <param name="path">The full path of the new link.</param>
    /// <param name="finalPath">Where the new link will be once its folder has been moved.</param>
    public static bool TryCopy(WorkspaceRoot root, WorkspacePath original, string path, string finalPath)
    {
        try
        {
            Create(path, root.ReadLinkTarget(original), Directory.Exists(root.ToAbsolute(original)), finalPath);
            return true;
        }
        catch (IOException) when (OperatingSystem.IsWindows())
        {
            return false;
        }
    }

    private static bool TryCreateSymbolic(string path, string target, bool isFolder)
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
