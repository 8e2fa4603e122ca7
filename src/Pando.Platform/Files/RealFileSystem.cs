namespace Pando.Platform.Files;

/// <summary>This machine's disk.</summary>
internal sealed class RealFileSystem : IFileSystem
{
    public static readonly RealFileSystem Instance = new();

    public FileStamp GetStamp(string path) => FileStamp.Read(path);

    public FileStamp GetTargetStamp(string path) => FileStamp.ReadTarget(path);

    public List<FolderEntry> List(string folder, Func<ReadOnlySpan<char>, bool>? skipsFile = null) =>
        Disk.List(folder, skipsFile);

    public Stream OpenRead(string path) => Disk.OpenRead(path);

    public byte[]? TryRead(string path) => Disk.TryRead(path);

    public void WriteAtomically(string path, Action<Stream> write) => Disk.WriteAtomically(path, write);

    /// <summary>The <c>.gitignore</c> is not written atomically, since git would see the temporary file.</summary>
    public void CreateIgnoredFolder(string path)
    {
        var ignoreFile = Path.Join(path, ".gitignore");
        if (FileStamp.Read(ignoreFile).Size > 0)
            return;

        Directory.CreateDirectory(path);
        using var file = new FileStream(ignoreFile, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        file.Write("*\n"u8);
    }

    public void DeleteAll(string path) => FileChanges.DeleteAll(path);
}
