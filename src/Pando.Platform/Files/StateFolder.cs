using System.Runtime.InteropServices;

namespace Pando.Platform.Files;

/// <summary>
/// <c>.pando/</c>: what pando remembers about one checkout. All of it can be worked out again, so a file that is
/// damaged, or of another version, counts as absent, and a checkout that cannot be written to is only slower.
/// </summary>
internal sealed class StateFolder(WorkspaceRoot root, Notices notices)
{
    public const string Name = ".pando";

    /// <summary>The one part of it that holds outputs of tasks, which the cache restores.</summary>
    public static readonly WorkspacePath Coverage = new($"{Name}/coverage");

    private const int HeaderSize = sizeof(int) + Digest.Size;
    private readonly string _folder = Path.Join(root.Folder, Name);
    private bool _created;

    /// <summary>The path of a file in the folder, which exists and ignores itself by the time this returns.</summary>
    public string PathOf(string name)
    {
        if (!_created)
            root.FileSystem.CreateIgnoredFolder(_folder);

        _created = true;
        return Path.Join(_folder, name);
    }

    /// <summary>A name for a project's own file or folder here, which a person can still recognize.</summary>
    public static string NameFor(WorkspacePath place) =>
        $"{string.Concat(place.Parent.Name.ToString().Where(char.IsAsciiLetterOrDigit))}-{Digest.Of(place.Value).ToString()[..10]}".TrimStart(
            '-'
        );

    /// <summary>Leaves an empty folder at a path in this one.</summary>
    public void Empty(WorkspacePath folder)
    {
        var name = folder.Below(new(Name)).ToString();
        Delete(name);
        Directory.CreateDirectory(PathOf(name));
    }

    public ArraySegment<byte>? ReadBytes(string name, int version)
    {
        byte[]? bytes = null;
        Disk.Try(() => bytes = root.FileSystem.TryRead(Path.Join(_folder, name)));
        if (bytes is not { Length: >= HeaderSize } || BitConverter.ToInt32(bytes) != version)
            return null;
        var body = new ArraySegment<byte>(bytes, HeaderSize, bytes.Length - HeaderSize);
        return Digest.Of(body) == Digest.Read(bytes.AsSpan(sizeof(int))) ? body : default(ArraySegment<byte>?);
    }

    public T? Read<T>(string name, int version, Func<BinaryReader, T> read)
        where T : class =>
        ReadBytes(name, version) is { } body ? read(new(new MemoryStream(body.Array!, body.Offset, body.Count))) : null;

    /// <summary>Removes a file or a folder of them.</summary>
    public void Delete(string name) => root.FileSystem.DeleteAll(Path.Join(_folder, name));

    public void Write(string name, int version, Action<BinaryWriter> write)
    {
        using var body = new MemoryStream();
        write(new(body));
        try
        {
            root.FileSystem.WriteAtomically(PathOf(name), file =>
            {
                var bytes = body.GetBuffer().AsSpan(0, (int)body.Length);
                file.Write([.. BitConverter.GetBytes(version), .. MemoryMarshal.AsBytes([Digest.Of(bytes)])]);
                file.Write(bytes);
            });
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            notices.Debug($"could not save {Name}/{name}: {error.Message}");
        }
    }
}

/// <summary>The pieces that state files are made of.</summary>
internal static class StateFormat
{
    public static void Write(this BinaryWriter writer, Digest digest) =>
        writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Digest>(in digest)));

    public static Digest ReadDigest(this BinaryReader reader) =>
        new(reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64());

    public static void WriteAll<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
            write(item);
    }

    public static T[] ReadAll<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.Read7BitEncodedInt()];
        for (var i = 0; i < items.Length; i++)
            items[i] = read();
        return items;
    }
}
