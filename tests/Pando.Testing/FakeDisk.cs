using System.Collections.Concurrent;
using System.Text;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Testing;

/// <summary>A workspace's files, in memory. A folder exists while it holds a file. There are no links.</summary>
internal sealed class FakeDisk : IFileSystem
{
    private const int Permissions = 0b110_100_100;
    private const long Second = 1_000_000_000;

    private readonly ConcurrentDictionary<string, FakeFile> _files = new(PathCase.Comparer);
    private long _clock;

    /// <param name="files">As <see cref="InlineFiles"/> reads them.</param>
    /// <param name="folder">Where the workspace seems to lie. Nothing is there on the real disk.</param>
    public FakeDisk(string files = "", string folder = "/fake-disk/repo")
    {
        Root = new(Path.GetFullPath(folder)) { FileSystem = this };
        Add(files);
    }

    public WorkspaceRoot Root { get; }

    /// <summary>The warnings of every checkout that was opened here.</summary>
    public ConcurrentQueue<string> Warnings { get; } = [];

    /// <summary>The files as they are now, outside any git repository. <c>.gitignore</c> files still count.</summary>
    public Checkout OpenCheckout() => Checkout.Open(Root, git: null, CreateNotices(), new Timeline());

    public Notices CreateNotices() =>
        new(
            (kind, message) =>
            {
                if (kind == NoticeKind.Warning)
                    Warnings.Enqueue(message);
            }
        );

    public FakeDisk Add(string files)
    {
        foreach (var (path, text) in InlineFiles.Parse(files))
            Write(path, text);
        return this;
    }

    public FakeDisk Write(string path, string text) => Write(path, Encoding.UTF8.GetBytes(text));

    public FakeDisk Write(string path, byte[] content)
    {
        Store(Root.ToAbsolute(new(path)), content);
        return this;
    }

    public FakeDisk Delete(string path)
    {
        DeleteAll(Root.ToAbsolute(new(path)));
        return this;
    }

    public FileStamp GetStamp(string path)
    {
        if (_files.TryGetValue(path, out var file))
            return new(FileKind.File, Permissions, file.Content.Length, file.Written, file.Written, Inode: 1);
        return PathsBelow(path).Any() ? default(FileStamp) with { Kind = FileKind.Folder } : default;
    }

    public FileStamp GetTargetStamp(string path) => GetStamp(path);

    public List<FolderEntry> List(string folder, Func<ReadOnlySpan<char>, bool>? skipsFile = null)
    {
        var entries = PathsBelow(folder)
            .Select(path => Path.GetRelativePath(folder, path).Split(Path.DirectorySeparatorChar))
            .Select(parts => new FolderEntry(parts[0], IsFolder: parts.Length > 1));
        return [.. entries.Distinct().Where(entry => entry.IsFolder || skipsFile?.Invoke(entry.Name) != true)];
    }

    public Stream OpenRead(string path) => new MemoryStream(TryRead(path) ?? throw new FileNotFoundException(path));

    public byte[]? TryRead(string path) => _files.GetValueOrDefault(path)?.Content;

    public void WriteAtomically(string path, Action<Stream> write)
    {
        using var content = new MemoryStream();
        write(content);
        Store(path, content.ToArray());
    }

    public void CreateIgnoredFolder(string path) => Store(Path.Join(path, ".gitignore"), "*\n"u8.ToArray());

    public void DeleteAll(string path)
    {
        foreach (var file in PathsBelow(path).Append(path))
            _files.TryRemove(file, out _);
    }

    /// <summary>Each write is a second later than the last, so that no two have the same timestamp.</summary>
    private void Store(string path, byte[] content) => _files[path] = new(content, Interlocked.Add(ref _clock, Second));

    private IEnumerable<string> PathsBelow(string folder)
    {
        var prefix = Path.TrimEndingDirectorySeparator(folder) + Path.DirectorySeparatorChar;
        return _files.Keys.Where(path => path.StartsWith(prefix, PathCase.Comparison));
    }

    private sealed record FakeFile(byte[] Content, long Written);
}
