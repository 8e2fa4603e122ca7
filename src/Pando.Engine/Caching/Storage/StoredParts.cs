using System.Text.Json;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Storage;

/// <summary>The parts of a stored run's key, kept so that a later miss can be explained. A variable's value is there only as a hash.</summary>
internal static class StoredParts
{
    public static Digest Put(KeyParts parts, LocalStore store)
    {
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes))
        {
            json.WriteStartArray();
            foreach (var part in parts.Detailed())
            {
                json.WriteStartArray();
                foreach (
                    var field in (ReadOnlySpan<string?>)
                        [part.Kind.ToString(), part.Name, part.Value.ToString(), part.Shown]
                )
                {
                    json.WriteStringValue(field);
                }
                json.WriteEndArray();
            }

            json.WriteEndArray();
        }

        return store.Put(write => write(bytes.ToArray()));
    }

    /// <summary>Null if they are no longer there, or came from another machine in some other form.</summary>
    public static List<KeyPart>? Read(Digest blob, LocalStore store)
    {
        var bytes = new MemoryStream();
        if (!store.Read(blob, piece => bytes.Write(piece)))
            return null;
        try
        {
            using var json = JsonDocument.Parse(bytes.ToArray());
            return
            [
                .. json.RootElement.Items.Select(part => new KeyPart(
                    Enum.Parse<PartKind>(part[0].GetString()!),
                    part[1].Text ?? "",
                    Digest.TryParse(part[2].Text, out var value) ? value : default,
                    part[3].Text
                )),
            ];
        }
        catch (Exception error)
            when (error is JsonException or InvalidOperationException or ArgumentException or IndexOutOfRangeException)
        {
            return null;
        }
    }
}
