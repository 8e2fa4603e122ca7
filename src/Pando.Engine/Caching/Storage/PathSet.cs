using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// The observed inputs of one run, without their contents. Reading those paths again gives a hash, which leads to the
/// entry of a run that saw the same.
/// </summary>
/// <remarks>
/// Its bytes are a version and a count, and then each input in order: its place, its kind, how many characters its path
/// shares with the one before, and the rest of the path. A listing adds its names, and a rewritten file its hashes.
/// </remarks>
internal sealed class PathSet
{
    private const byte Version = 1;

    private PathSet(byte[] bytes, IReadOnlyList<ObservedInput>? inputs)
    {
        Bytes = bytes;
        Inputs = inputs;
    }

    public byte[] Bytes { get; }

    /// <summary>They are decoded when they are first needed. Null if they are damaged, or of another version.</summary>
    public IReadOnlyList<ObservedInput>? Inputs => field ??= TryDecode(Bytes);

    public static PathSet FromBytes(byte[] bytes) => new(bytes, inputs: null);

    /// <summary>Sorts the inputs. Of several with one name, the first is kept.</summary>
    public static PathSet Create(IEnumerable<ObservedInput> inputs)
    {
        var sorted = inputs
            .DistinctBy(input => (input.Place, input.Path, input.Kind == InputKind.Listing))
            .OrderBy(input => input.Place)
            .ThenBy(input => input.Path, StringComparer.Ordinal)
            .ThenBy(input => input.Kind)
            .ToList();
        return new PathSet(Encode(sorted), sorted);
    }

    public bool IsSameAs(PathSet other) => Bytes.AsSpan().SequenceEqual(other.Bytes);

    private static byte[] Encode(List<ObservedInput> inputs)
    {
        var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write(Version);
        writer.Write7BitEncodedInt(inputs.Count);
        var previousPath = "";
        foreach (var input in inputs)
        {
            // The rest is written as UTF-8, so it must not start in the middle of a character.
            var sharedLength = input.Path.AsSpan().CommonPrefixLength(previousPath);
            if (sharedLength > 0 && char.IsHighSurrogate(input.Path[sharedLength - 1]))
                sharedLength--;

            writer.Write((byte)input.Place);
            writer.Write((byte)input.Kind);
            writer.Write7BitEncodedInt(sharedLength);
            writer.Write(input.Path[sharedLength..]);
            if (input.Kind == InputKind.Listing)
                writer.WriteAll(input.SkippedNames, writer.Write);
            else if (input.Kind == InputKind.Rewritten)
                writer.WriteAll(input.AcceptedContents, content => writer.Write(content));
            previousPath = input.Path;
        }

        return bytes.ToArray();
    }

    private static List<ObservedInput>? TryDecode(byte[] bytes)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(bytes));
            return reader.ReadByte() == Version ? Decode(reader) : null;
        }
        catch (Exception error) when (error is IOException or FormatException or ArgumentException)
        {
            return null;
        }
    }

    private static List<ObservedInput> Decode(BinaryReader reader)
    {
        var count = reader.Read7BitEncodedInt();
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        var inputs = new List<ObservedInput>();
        var path = "";
        for (var i = 0; i < count; i++)
        {
            var place = (InputPlace)reader.ReadByte();
            var kind = (InputKind)reader.ReadByte();
            var sharedLength = reader.Read7BitEncodedInt();
            path = string.Concat(path.AsSpan(0, sharedLength), reader.ReadString());
            if (place > InputPlace.SearchPath || kind > InputKind.Rewritten || path.Contains('\0'))
                throw new FormatException();

            inputs.Add(
                new ObservedInput(place, path, kind)
                {
                    SkippedNames = kind == InputKind.Listing ? ReadList(reader, reader.ReadString) : [],
                    AcceptedContents = kind == InputKind.Rewritten ? ReadList(reader, reader.ReadDigest) : [],
                }
            );
        }

        return inputs;
    }

    /// <summary>The bytes may come from another machine, so a count is not trusted with an allocation.</summary>
    private static T[] ReadList<T>(BinaryReader reader, Func<T> readItem)
    {
        var items = new List<T>();
        for (var count = reader.Read7BitEncodedInt(); count > 0; count--)
            items.Add(readItem());
        return [.. items];
    }
}
