using System.IO.Enumeration;
using System.Runtime.InteropServices;

namespace Pando.Platform.Files;

/// <summary>File operations that treat a link as itself, and never as what it leads to.</summary>
internal static class Disk
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = true };
    private static int _temporaries;

    /// <summary>Whether the file system refused. .NET reports a file beyond the size limit as a wrong argument.</summary>
    public static bool IsFailure(Exception error) =>
        error is IOException or UnauthorizedAccessException
        || (error is ArgumentOutOfRangeException && error.Message.Contains("file system", StringComparison.Ordinal));

    /// <summary>The entries of a folder, but for the files whose names are skipped; none if it is missing.</summary>
    public static List<(string Name, bool IsFolder)> List(
        string folder,
        Func<ReadOnlySpan<char>, bool>? skipsFile = null
    )
    {
        try
        {
            var entries = new FileSystemEnumerable<(string, bool)>(
                folder,
                (ref entry) => (entry.FileName.ToString(), IsFolder(ref entry)),
                Everything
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

    /// <summary>The files and links under a folder.</summary>
    /// <param name="root">The workspace's folder.</param>
    /// <param name="start">The folder to search.</param>
    /// <param name="enter">Whether to look into a folder below it.</param>
    /// <param name="emptyFolders">Whether to list the empty folders too.</param>
    /// <param name="skipsIn">For a folder, tells the names of the files to leave out.</param>
    public static List<WorkspacePath> Walk(
        WorkspaceRoot root,
        WorkspacePath start,
        Func<WorkspacePath, bool> enter,
        bool emptyFolders = false,
        Func<WorkspacePath, Func<ReadOnlySpan<char>, bool>>? skipsIn = null
    )
    {
        var files = new List<WorkspacePath>();
        var folders = new Stack<WorkspacePath>();
        folders.Push(start);
        while (folders.TryPop(out var folder))
        {
            var entries = root.FileSystem.List(root.Absolute(folder), skipsIn?.Invoke(folder));
            if (emptyFolders && entries.Count == 0)
                files.Add(folder);
            foreach (var (name, isFolder) in entries)
            {
                var path = folder.Child(name);
                if (name is ".git" or StateFolder.Name)
                    continue;
                if (!isFolder)
                    files.Add(path);
                else if (enter(path))
                    folders.Push(path);
            }
        }

        return files;
    }

    /// <summary>The full path with every link resolved, or just the full path if nothing is there.</summary>
    public static unsafe string RealPath(string path)
    {
        path = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (OperatingSystem.IsWindows())
        {
            FileSystemInfo entry = Directory.Exists(path) ? new DirectoryInfo(path) : new FileInfo(path);
            return entry.LinkTarget is null ? path : entry.ResolveLinkTarget(returnFinalTarget: true)?.FullName ?? path;
        }

        var buffer = stackalloc byte[4097];
        return Marshal.PtrToStringUTF8(Libc.RealPath(path, buffer)) ?? path;
    }

    public static string LinkTarget(string path) => new FileInfo(path).LinkTarget ?? "";

    public static FileStream OpenRead(string path) =>
        !OperatingSystem.IsWindows() && Libc.Open(path, Libc.ReadFlags) is >= 0 and var file
            ? new(
                new Microsoft.Win32.SafeHandles.SafeFileHandle(file, ownsHandle: true),
                FileAccess.Read,
                bufferSize: 0
            )
            : new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    public static FileStream Create(string path) =>
        new(path, FileMode.CreateNew, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    /// <summary>The file's content, or null if there is no such file.</summary>
    public static unsafe byte[]? TryRead(string path)
    {
        // A run reads thousands of small files, and .NET's own way locks and unlocks each.
        if (!OperatingSystem.IsWindows() && Libc.Open(path, Libc.ReadFlags) is >= 0 and var file)
        {
            var content =
                Libc.FStat(file, out var status) == 0
                && (status.Mode & 0xF000) == 0x8000
                && status.Size is > 0 and <= Limits.File
                    ? new byte[status.Size]
                    : [];
            nint count;
            fixed (byte* start = content)
                count = content.Length == 0 ? -1 : Libc.Read(file, start, content.Length);
            _ = Libc.Close(file);
            if (count == content.Length)
                return content;
        }

        try
        {
            var stamp = FileStamp.Following(path);
            return stamp.Kind == FileKind.Special
                && path.StartsWith("/dev/", StringComparison.Ordinal)
                && path != "/dev/null"
                    ? throw new IOException($"{path} is a pipe or a device. Save it to a file, and name that.")
                : !stamp.IsFile ? null
                : stamp.Size <= Limits.File ? File.ReadAllBytes(path)
                : throw new IOException(
                    $"{path} is larger than {Limits.File >> 20} MB, which is pando's limit for a file that it must parse. If it is none of a project's, have git ignore it."
                );
        }
        catch (IOException error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    }

    /// <summary>A name beside the given path that no other process or thread uses.</summary>
    public static string TemporaryName(string path) =>
        $"{path}.{Environment.ProcessId}-{Interlocked.Increment(ref _temporaries)}-{Environment.TickCount64 & 0xFFFFFF:x}.tmp";

    /// <summary>Writes a file so that a reader sees all of it or none of it, whenever the writer dies.</summary>
    public static void WriteAtomically(string path, Action<Stream> write)
    {
        var temporary = TemporaryName(path);
        CreateFolder(Path.GetDirectoryName(path)!);
        try
        {
            using (var file = Create(temporary))
                write(file);
            File.Move(temporary, path, overwrite: true);
        }
        catch
        {
            TryDelete(temporary);
            throw;
        }
    }

    /// <summary>Sets a file's timestamp to now, if it can. .NET's own way looks at the file first.</summary>
    public static unsafe void TryTouch(string path)
    {
        if (OperatingSystem.IsWindows())
            Try(() => File.SetLastWriteTimeUtc(path, DateTime.UtcNow));
        else
            _ = Libc.SetTimes(path, null);
    }

    public static void CreateFolder(string path)
    {
        if (!Directory.Exists(path))
            Directory.CreateDirectory(path);
    }

    /// <summary>Removes a file, a link or an empty folder.</summary>
    public static void Delete(string path)
    {
        var kind = FileStamp.Of(path).Kind;
        if (kind == FileKind.Folder || (OperatingSystem.IsWindows() && Directory.Exists(path)))
            Directory.Delete(path);
        else if (kind != FileKind.Missing)
            File.Delete(path);
    }

    public static bool TryDelete(string path) => Try(() => Delete(path));

    /// <summary>For work that only tidies up or saves time later, so that its failure harms nothing.</summary>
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

    private static bool IsFolder(ref FileSystemEntry entry) =>
        entry.IsDirectory && !entry.Attributes.HasFlag(FileAttributes.ReparsePoint);
}
