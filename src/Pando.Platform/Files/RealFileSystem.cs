namespace Pando.Platform.Files;

/// <summary>This machine's disk.</summary>
internal sealed class RealFileSystem : IFileSystem
{
    public static readonly RealFileSystem Instance = new();

    public FileStamp GetStamp(string path) => FileStamp.Of(path);

    public FileStamp GetTargetStamp(string path) => FileStamp.Following(path);

    public List<(string Name, bool IsFolder)> List(string folder, Func<ReadOnlySpan<char>, bool>? skipsFile = null) =>
        Disk.List(folder, skipsFile);

    public Stream OpenRead(string path) => Disk.OpenRead(path);

    public byte[]? TryRead(string path) => Disk.TryRead(path);

    public void WriteAtomically(string path, Action<Stream> write) => Disk.WriteAtomically(path, write);

    /// <summary>The file is written in place, since git would see a temporary one beside it.</summary>
    public void CreateIgnoredFolder(string path)
    {
        var ignore = Path.Join(path, ".gitignore");
        if (FileStamp.Of(ignore).Size > 0)
            return;

        Directory.CreateDirectory(path);
        using var file = new FileStream(ignore, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite);
        file.Write("*\n"u8);
    }

    public void DeleteAll(string path)
    {
        if (Directory.Exists(path))
            Directory.Delete(path, recursive: true);
        else
            Disk.Delete(path);
    }
}
