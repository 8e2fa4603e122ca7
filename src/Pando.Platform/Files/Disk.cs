using System.IO.Enumeration;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;
using Pando.Platform.Windows;

namespace Pando.Platform.Files;

/// <summary>Basic file operations. A listing treats a link as a file, and never follows it.</summary>
internal static class Disk
{
    /// <summary>The value of <c>PATH_MAX</c> on Linux, which is larger than on macOS.</summary>
    private const int MaxPathBytes = 4096;

    private const FileShare ShareWithAll = FileShare.ReadWrite | FileShare.Delete;

    private static readonly EnumerationOptions AllEntries = new() { AttributesToSkip = 0, IgnoreInaccessible = true };
    private static int _temporaryNameCount;

    /// <summary>Whether the exception means that the file system refused an operation.</summary>
    public static bool IsFailure(Exception error)
    {
        if (error is IOException or UnauthorizedAccessException)
            return true;

        // This is how .NET reports a write that would make a file larger than the system allows.
        return error is ArgumentOutOfRangeException && error.Message.Contains("file system", StringComparison.Ordinal);
    }

    /// <summary>The entries of a folder. Empty if the folder is missing or cannot be read.</summary>
    /// <param name="folder">A full path.</param>
    /// <param name="skipsFile">Given a file's name, says whether to leave it out. Folders are always listed.</param>
    public static List<FolderEntry> List(string folder, Func<ReadOnlySpan<char>, bool>? skipsFile = null)
    {
        try
        {
            var entries = new FileSystemEnumerable<FolderEntry>(
                folder,
                (ref entry) => new FolderEntry(entry.FileName.ToString(), IsFolder(ref entry)),
                AllEntries
            );
            if (skipsFile is not null)
                entries.ShouldIncludePredicate = (ref entry) => IsFolder(ref entry) || !skipsFile(entry.FileName);
            return [.. entries];
        }
        catch (Exception error) when (IsFailure(error))
        {
            return [];
        }
    }

    /// <summary>The files and links under a folder, at any depth, without <c>.git</c> and <c>.pando</c>.</summary>
    /// <param name="root">The workspace's folder.</param>
    /// <param name="start">The folder to search.</param>
    /// <param name="shouldEnter">Says whether to search a folder below it.</param>
    /// <param name="includesEmptyFolders">Whether to list the empty folders too.</param>
    /// <param name="createFileFilter">Given a folder, returns a test that is true for a file name to omit.</param>
    public static List<WorkspacePath> Walk(
        WorkspaceRoot root,
        WorkspacePath start,
        Func<WorkspacePath, bool> shouldEnter,
        bool includesEmptyFolders = false,
        Func<WorkspacePath, Func<ReadOnlySpan<char>, bool>>? createFileFilter = null
    )
    {
        var files = new List<WorkspacePath>();
        var pendingFolders = new Stack<WorkspacePath>();
        pendingFolders.Push(start);
        while (pendingFolders.TryPop(out var folder))
        {
            var entries = root.FileSystem.List(root.ToAbsolute(folder), createFileFilter?.Invoke(folder));
            if (includesEmptyFolders && entries.Count == 0)
                files.Add(folder);

            foreach (var (name, isFolder) in entries)
            {
                if (name is ".git" or StateFolder.Name)
                    continue;

                var path = folder.Child(name);
                if (!isFolder)
                    files.Add(path);
                else if (shouldEnter(path))
                    pendingFolders.Push(path);
            }
        }

        return files;
    }

    /// <summary>The full path with every link resolved, or just the full path if nothing is there.</summary>
    public static unsafe string GetRealPath(string path)
    {
        var fullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (OperatingSystem.IsWindows())
            return WindowsFiles.GetRealPath(fullPath);

        var buffer = stackalloc byte[MaxPathBytes + 1];
        return Marshal.PtrToStringUTF8(Libc.RealPath(fullPath, buffer)) ?? fullPath;
    }

    /// <summary>Like <see cref="GetRealPath"/>, but if nothing is there yet it resolves the folders above.</summary>
    public static string GetRealPathOfFuture(string path)
    {
        var fullPath = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (FileStamp.ReadTarget(fullPath).Exists || Path.GetDirectoryName(fullPath) is not { } folder)
            return GetRealPath(fullPath);
        return Path.Join(GetRealPathOfFuture(folder), Path.GetFileName(fullPath));
    }

    /// <summary>Opens a file with no buffer, and without keeping others from writing or deleting it.</summary>
    public static FileStream OpenRead(string path)
    {
        var descriptor = TryOpenOnUnix(path);
        if (descriptor >= 0)
            return new FileStream(new SafeFileHandle(descriptor, ownsHandle: true), FileAccess.Read, bufferSize: 0);

        // If the direct call failed, this fails too, with the usual exception.
        return new FileStream(path, FileMode.Open, FileAccess.Read, ShareWithAll, bufferSize: 0);
    }

    /// <summary>Creates a file to write. It fails if the file exists.</summary>
    public static FileStream Create(string path) =>
        new(path, FileMode.CreateNew, FileAccess.Write, ShareWithAll, bufferSize: 0);

    /// <summary>The file's content, or null if there is no such file.</summary>
    /// <exception cref="IOException">It cannot be read, is too large to parse, or is a device.</exception>
    public static byte[]? TryRead(string path)
    {
        if (TryReadDirectly(path) is { } content)
            return content;

        try
        {
            return ReadIfRegularFile(path);
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>A path beside the given one that no other process or thread uses.</summary>
    public static string CreateTemporaryPath(string path)
    {
        var number = Interlocked.Increment(ref _temporaryNameCount);

        // The clock separates processes that have the same id, as in two containers that share a folder.
        var clockBits = Environment.TickCount64 & 0xFFFFFF;
        return $"{path}.{Environment.ProcessId}-{number}-{clockBits:x}.tmp";
    }

    /// <summary>
    /// Writes a file so that a reader sees all of it or none of it, even if the writer is killed. It creates the file's
    /// folder if need be.
    /// </summary>
    public static void WriteAtomically(string path, Action<Stream> write)
    {
        var temporaryPath = CreateTemporaryPath(path);
        CreateFolder(Path.GetDirectoryName(path)!);
        try
        {
            using (var file = Create(temporaryPath))
                write(file);
            FileChanges.MoveFile(temporaryPath, path);
        }
        catch
        {
            FileChanges.TryDelete(temporaryPath);
            throw;
        }
    }

    /// <summary>Sets a file's timestamp to the current time, and ignores a failure.</summary>
    public static unsafe void TryTouch(string path)
    {
        // On Unix the direct call is cheaper, since .NET would read the file's status first.
        if (OperatingSystem.IsWindows())
            Try(() => File.SetLastWriteTimeUtc(path, DateTime.UtcNow));
        else
            _ = Libc.SetTimes(path, times: null);
    }

    public static void CreateFolder(string path)
    {
        if (!Directory.Exists(path))
            Directory.CreateDirectory(path);
    }

    /// <summary>
    /// Runs the work, and returns false if the file system refuses it. This is for work whose failure does no harm,
    /// such as cleaning up.
    /// </summary>
    public static bool Try(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error) when (IsFailure(error))
        {
            return false;
        }
    }

    private static bool IsFolder(ref FileSystemEntry entry)
    {
        if (!entry.IsDirectory || !entry.Attributes.HasFlag(FileAttributes.ReparsePoint))
            return entry.IsDirectory;

        // On Windows not every reparse point is a link. The folders that OneDrive keeps are not.
        return OperatingSystem.IsWindows() && FileStamp.Read(entry.ToFullPath()).Kind == FileKind.Folder;
    }

    /// <summary>
    /// Opens a file to read, and returns its descriptor, or a negative number on failure and on Windows. It calls the
    /// system directly because a run reads thousands of small files, and .NET would lock and unlock each one.
    /// </summary>
    private static int TryOpenOnUnix(string path) => OperatingSystem.IsWindows() ? -1 : Libc.Open(path, Libc.ReadFlags);

    /// <summary>The fast path for an ordinary file that is not empty. Returns null in every other case.</summary>
    private static unsafe byte[]? TryReadDirectly(string path)
    {
        var descriptor = TryOpenOnUnix(path);
        if (descriptor < 0)
            return null;

        try
        {
            if (Libc.FStat(descriptor, out var status) != 0)
                return null;
            if (status is not { Type: Libc.FileStatus.RegularFile, Size: > 0 and <= Limits.ParsedFileBytes })
                return null;

            var content = new byte[status.Size];
            nint count;
            fixed (byte* start = content)
                count = Libc.Read(descriptor, start, content.Length);
            return count == content.Length ? content : null;
        }
        finally
        {
            _ = Libc.Close(descriptor);
        }
    }

    /// <summary>
    /// Returns null for anything but a regular file. A pipe or device under <c>/dev/</c>, such as <c>/dev/stdin</c>, is
    /// an error instead, so that it is not reported as missing. Only <c>/dev/null</c> does count as missing.
    /// </summary>
    private static byte[]? ReadIfRegularFile(string path)
    {
        var stamp = FileStamp.ReadTarget(path);
        var isDevice = stamp.Kind == FileKind.Special && path.StartsWith("/dev/", StringComparison.Ordinal);
        if (isDevice && path != "/dev/null")
            throw new IOException($"{path} is a pipe or a device. Save it to a file, and name that.");
        if (!stamp.IsFile)
            return null;

        if (stamp.Size > Limits.ParsedFileBytes)
        {
            throw new IOException(
                $"{path} is larger than {Limits.ParsedFileBytes >> 20} MB, "
                    + "which is pando's limit for a file that it must parse. "
                    + "If it is none of a project's, have git ignore it."
            );
        }

        // File.ReadAllBytes would fail on Windows while an editor or a restore has the file open for writing.
        using var file = OpenRead(path);
        using var content = new MemoryStream((int)stamp.Size);
        file.CopyTo(content);
        return content.ToArray();
    }
}
