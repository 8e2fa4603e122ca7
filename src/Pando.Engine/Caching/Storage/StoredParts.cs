using System.Text.Json;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// Stores the parts of a run's key as a blob, so that a later miss can be explained. The blob is a JSON array, with
/// <c>[kind, name, hash, shown value]</c> for each part. An environment variable's value is there only as a hash.
/// </summary>
internal static class StoredParts
{
    /// <summary>Returns the hash of the blob.</summary>
    public static Digest Write(KeyParts parts, LocalStore store)
    {
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartArray();
            foreach (var part in parts.ExpandDetails())
                WritePart(json, part);
            json.WriteEndArray();
        }

        return store.PutBlob(write => write(bytes.ToArray()));
    }

    /// <summary>Returns null if the blob is gone, or if it came from another machine in some other format.</summary>
    public static List<KeyPart>? Read(Digest blob, LocalStore store)
    {
        var bytes = new MemoryStream();
        if (!store.TryReadBlob(blob, piece => bytes.Write(piece)))
            return null;

        try
        {
            using var json = JsonDocument.Parse(bytes.ToArray());
            return [.. json.RootElement.Items.Select(ReadPart)];
        }
        catch (Exception error) when (IsFormatError(error))
        {
            return null;
        }
    }

    private static void WritePart(Utf8JsonWriter json, KeyPart part)
    {
        json.WriteStartArray();
        json.WriteStringValue(part.Kind.ToString());
        json.WriteStringValue(part.Name);
        json.WriteStringValue(part.ValueHash.ToString());
        json.WriteStringValue(part.DisplayValue);
        json.WriteEndArray();
    }

    private static KeyPart ReadPart(JsonElement fields)
    {
        var kind = Enum.Parse<KeyPartKind>(fields[0].GetString()!);
        var name = fields[1].Text ?? "";
        var hash = Digest.TryParse(fields[2].Text, out var parsedHash) ? parsedHash : default;
        var shownValue = fields[3].Text;
        return new KeyPart(kind, name, hash, shownValue);
    }

    private static bool IsFormatError(Exception error) =>
        error is JsonException or InvalidOperationException or ArgumentException or IndexOutOfRangeException;
}
