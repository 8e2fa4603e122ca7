using System.Runtime.InteropServices;

namespace Pando.Platform.Files;

/// <summary>Reads and writes digests and lists in the binary files of the <see cref="StateFolder"/>.</summary>
internal static class StateFormat
{
    public static void Write(this BinaryWriter writer, Digest digest) =>
        writer.Write(MemoryMarshal.AsBytes(new ReadOnlySpan<Digest>(in digest)));

    public static Digest ReadDigest(this BinaryReader reader) =>
        new(reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64());

    /// <summary>Writes the number of items, and then each item.</summary>
    public static void WriteAll<T>(this BinaryWriter writer, IReadOnlyCollection<T> items, Action<T> write)
    {
        writer.Write7BitEncodedInt(items.Count);
        foreach (var item in items)
            write(item);
    }

    /// <summary>Reads what <see cref="WriteAll"/> wrote.</summary>
    public static T[] ReadAll<T>(this BinaryReader reader, Func<T> read)
    {
        var items = new T[reader.Read7BitEncodedInt()];
        for (var i = 0; i < items.Length; i++)
            items[i] = read();
        return items;
    }
}
