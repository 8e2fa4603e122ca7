using Pando.Platform.Windows;

namespace Pando.Platform.Files;

/// <summary>
/// Moves and deletes files. Windows refuses both while another program has the file open, which a virus scanner or an
/// indexer often does for a moment after a write. So there each is tried again for a second before it fails.
/// </summary>
internal static class FileChanges
{
    /// <summary>The pauses between attempts, in milliseconds.</summary>
    private static readonly int[] Pauses = [10, 20, 40, 80, 150, 300, 400];

    /// <summary>Renames a file, and replaces any file that has the new name.</summary>
    /// <exception cref="FileInUseException">One of the two stays in use.</exception>
    public static void MoveFile(string source, string target)
    {
        if (OperatingSystem.IsWindows())
            Retry(target, () => File.Move(source, target, overwrite: true));
        else
            File.Move(source, target, overwrite: true);
    }

    /// <summary>Renames a folder. Nothing may have the new name.</summary>
    /// <exception cref="FileInUseException">The folder, or a file in it, stays in use.</exception>
    public static void MoveFolder(string source, string target)
    {
        if (OperatingSystem.IsWindows())
            Retry(source, () => Directory.Move(source, target));
        else
            Directory.Move(source, target);
    }

    /// <summary>Removes a file, a link or an empty folder. A missing path is no error.</summary>
    /// <exception cref="FileInUseException">It stays in use.</exception>
    public static void Delete(string path)
    {
        var kind = FileStamp.Read(path).Kind;
        if (kind == FileKind.Missing)
            return;

        if (OperatingSystem.IsWindows())
            Retry(path, () => DeleteOnWindows(path));
        else if (kind == FileKind.Folder)
            Directory.Delete(path);
        else
            File.Delete(path);
    }

    /// <summary>Like <see cref="Delete"/>, but returns false if the file system refuses.</summary>
    public static bool TryDelete(string path) => Disk.Try(() => Delete(path));

    /// <summary>Removes a file, a link, or a folder with everything in it. No link is followed.</summary>
    public static void DeleteAll(string path)
    {
        if (FileStamp.Read(path).Kind == FileKind.Folder)
        {
            foreach (var (name, _) in Disk.List(path))
                DeleteAll(OperatingSystem.IsWindows() ? WindowsPath.Join(path, name) : Path.Join(path, name));
        }

        Delete(path);
    }

    /// <summary>Like <see cref="DeleteAll"/>, but returns false if the file system refuses.</summary>
    public static bool TryDeleteAll(string path) => Disk.Try(() => DeleteAll(path));

    /// <summary>Windows removes a link to a folder as it does a folder, even if the link's target is gone.</summary>
    private static void DeleteOnWindows(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path);
        else
            File.Delete(path);
    }

    private static void Retry(string path, Action change)
    {
        for (var attempt = 0; ; attempt++)
        {
            try
            {
                change();
                return;
            }
            catch (Exception error) when (MayBeInUse(error))
            {
                if (attempt == Pauses.Length)
                    throw new FileInUseException(path, error);
                if (!TryMakeWritable(path))
                    Thread.Sleep(Pauses[attempt]);
            }
        }
    }

    /// <summary>A file that a program runs from gives "access denied", as one without permission does.</summary>
    private static bool MayBeInUse(Exception error) =>
        Disk.IsFailure(error)
        && Kernel32.GetErrorCode(error)
            is Kernel32.AccessDenied
                or Kernel32.SharingViolation
                or Kernel32.LockViolation
                or Kernel32.UserMappedFile;

    /// <summary>
    /// Unlike Unix, Windows will not delete a read-only file, and git makes its objects so. Returns whether this one
    /// was read-only, and no longer is.
    /// </summary>
    private static bool TryMakeWritable(string path)
    {
        var wasReadOnly = false;
        var isDone = Disk.Try(() =>
        {
            var attributes = File.GetAttributes(path);
            wasReadOnly = attributes.HasFlag(FileAttributes.ReadOnly);
            if (wasReadOnly)
                File.SetAttributes(path, attributes & ~FileAttributes.ReadOnly);
        });
        return isDone && wasReadOnly;
    }
}
