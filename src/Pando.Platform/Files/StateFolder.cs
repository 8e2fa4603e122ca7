using System.Runtime.InteropServices;

namespace Pando.Platform.Files;

/// <summary>
/// The <c>.pando/</c> folder, where pando keeps state about one checkout. All of it can be computed again. So a file
/// that is damaged or of another version counts as missing, and a checkout that is read-only is only slower.
/// </summary>
/// <remarks>A state file holds its version, the digest of its body, and then the body.</remarks>
internal sealed class StateFolder(WorkspaceRoot root, Notices notices)
{
    public const string Name = ".pando";

    /// <summary>
    /// Where tasks write coverage data. It is the only part of <c>.pando/</c> that holds outputs of tasks, and so the
    /// only part that the cache restores.
    /// </summary>
    public static readonly WorkspacePath Coverage = new($"{Name}/coverage");

    private const int VersionSize = sizeof(int);
    private const int HeaderSize = VersionSize + Digest.Size;
    private const int ShortHashLength = 10;

    private readonly string _folder = Path.Join(root.Folder, Name);
    private bool _isCreated;

    /// <summary>
    /// Returns the full path of a name in <c>.pando/</c>. It first creates <c>.pando/</c> and its <c>.gitignore</c> if
    /// need be.
    /// </summary>
    public string PreparePath(string name)
    {
        if (!_isCreated)
            root.FileSystem.CreateIgnoredFolder(_folder);

        _isCreated = true;
        return Path.Join(_folder, name);
    }

    /// <summary>
    /// A name for the state that belongs to a file of the workspace, such as a manifest. It starts with the name of
    /// that file's folder, so that a person can recognize it, and ends with a hash that makes it unique.
    /// </summary>
    public static string CreateUniqueName(WorkspacePath file)
    {
        var folderName = string.Concat(file.Parent.Name.ToString().Where(char.IsAsciiLetterOrDigit));
        var hash = Digest.Compute(file.Value).ToString()[..ShortHashLength];
        return folderName == "" ? hash : $"{folderName}-{hash}";
    }

    /// <summary>Replaces whatever is at a path under <c>.pando/</c> with an empty folder.</summary>
    public void ResetFolder(WorkspacePath folder)
    {
        var name = folder.RelativeTo(new WorkspacePath(Name)).ToString();
        Delete(name);
        Directory.CreateDirectory(PreparePath(name));
    }

    /// <summary>The body of a state file. Null if it is missing, unreadable, damaged or of another version.</summary>
    public ArraySegment<byte>? ReadBytes(string name, int version)
    {
        var bytes = TryReadFile(name);
        if (bytes is null || bytes.Length < HeaderSize || BitConverter.ToInt32(bytes) != version)
            return null;

        var expectedDigest = Digest.FromBytes(bytes.AsSpan(VersionSize));
        var body = new ArraySegment<byte>(bytes, HeaderSize, bytes.Length - HeaderSize);
        if (Digest.Compute(body) != expectedDigest)
            return null;
        return body;
    }

    /// <summary>Parses a state file. Null if it is missing, unreadable, damaged or of another version.</summary>
    public T? Read<T>(string name, int version, Func<BinaryReader, T?> read)
        where T : class
    {
        if (ReadBytes(name, version) is not { } body)
            return null;

        var stream = new MemoryStream(body.Array!, body.Offset, body.Count);
        return read(new BinaryReader(stream));
    }

    /// <summary>Removes a file, or a folder with everything in it.</summary>
    public void Delete(string name) => root.FileSystem.DeleteAll(Path.Join(_folder, name));

    /// <summary>Saves a state file atomically. A failure to save is only a debug message.</summary>
    public void Write(string name, int version, Action<BinaryWriter> write)
    {
        using var body = new MemoryStream();
        write(new BinaryWriter(body));
        try
        {
            root.FileSystem.WriteAtomically(PreparePath(name), file => WriteWithHeader(file, version, body));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            notices.Debug($"could not save {Name}/{name}: {error.Message}");
        }
    }

    private static void WriteWithHeader(Stream file, int version, MemoryStream body)
    {
        var bodyBytes = body.GetBuffer().AsSpan(0, (int)body.Length);
        var digest = Digest.Compute(bodyBytes);

        Span<byte> header = stackalloc byte[HeaderSize];
        MemoryMarshal.Write(header, in version);
        MemoryMarshal.Write(header[VersionSize..], in digest);

        file.Write(header);
        file.Write(bodyBytes);
    }

    private byte[]? TryReadFile(string name)
    {
        try
        {
            return root.FileSystem.TryRead(Path.Join(_folder, name));
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return null;
        }
    }
}
