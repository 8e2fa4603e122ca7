using System.Formats.Tar;
using System.IO.Compression;

namespace Pando.Platform.Files;

/// <summary>A <c>.tar.gz</c> whose bytes depend on nothing but the names, contents and run bits of its files, in the order given.</summary>
internal sealed class Archive(string file) : IDisposable
{
    private const UnixFileMode Plain =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode Runnable =
        Plain | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>Late enough for a zip file, should someone repack it.</summary>
    private static readonly DateTimeOffset Date = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    // The pax format would put the id of this process in each header.
    private readonly TarWriter _tar = new(
        new GZipStream(Disk.Create(file), CompressionLevel.Optimal),
        TarEntryFormat.Gnu
    );

    public void Add(string name, Stream content, bool isExecutable) =>
        Write(new(TarEntryType.RegularFile, name) { DataStream = content, Mode = isExecutable ? Runnable : Plain });

    public void AddLink(string name, string target) =>
        Write(new(TarEntryType.SymbolicLink, name) { LinkName = target, Mode = Runnable });

    public void AddFolder(string name) => Write(new(TarEntryType.Directory, name + "/") { Mode = Runnable });

    public void Dispose() => _tar.Dispose();

    private void Write(GnuTarEntry entry)
    {
        entry.ModificationTime = Date;
        _tar.WriteEntry(entry);
    }
}
