using System.Formats.Tar;
using System.IO.Compression;

namespace Pando.Platform.Files;

/// <summary>
/// Writes a reproducible <c>.tar.gz</c>. Its bytes depend only on the names, contents, executable bits and order of
/// its files.
/// </summary>
internal sealed class TarGzWriter : IDisposable
{
    private const UnixFileMode PlainMode =
        UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupRead | UnixFileMode.OtherRead;
    private const UnixFileMode ExecutableMode =
        PlainMode | UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;

    /// <summary>Later than 1980, which is the earliest that a zip file can hold, in case someone repacks it.</summary>
    private static readonly DateTimeOffset FixedTimestamp = new(2000, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly TarWriter _tar;

    private TarGzWriter(TarWriter tar) => _tar = tar;

    /// <summary>Creates an empty archive.</summary>
    /// <param name="file">The path to create. Nothing may be there yet.</param>
    public static TarGzWriter Create(string file)
    {
        var compressor = new GZipStream(Disk.Create(file), CompressionLevel.Optimal);

        // The pax format would put the id of this process in each header.
        return new TarGzWriter(new TarWriter(compressor, TarEntryFormat.Gnu));
    }

    public void Add(string name, Stream content, bool isExecutable)
    {
        var mode = isExecutable ? ExecutableMode : PlainMode;
        Write(new GnuTarEntry(TarEntryType.RegularFile, name) { DataStream = content, Mode = mode });
    }

    public void AddLink(string name, string target) =>
        Write(new GnuTarEntry(TarEntryType.SymbolicLink, name) { LinkName = target, Mode = ExecutableMode });

    public void AddFolder(string name) =>
        Write(new GnuTarEntry(TarEntryType.Directory, name + "/") { Mode = ExecutableMode });

    public void Dispose() => _tar.Dispose();

    private void Write(GnuTarEntry entry)
    {
        entry.ModificationTime = FixedTimestamp;
        _tar.WriteEntry(entry);
    }
}
