using System.Text.Json;

namespace Pando.Platform;

/// <summary>The few shapes that pando's JSON repeats.</summary>
internal static class JsonWriting
{
    public static readonly JsonWriterOptions Indented = new()
    {
        Indented = true,
        Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NewLine = "\n",
    };

    public static byte[] ToBytes(Action<Utf8JsonWriter> write)
    {
        var bytes = new MemoryStream();
        using (
            var json = new Utf8JsonWriter(
                bytes,
                new() { Encoder = System.Text.Encodings.Web.JavaScriptEncoder.UnsafeRelaxedJsonEscaping }
            )
        )
        {
            write(json);
        }
        return bytes.ToArray();
    }

    extension(Utf8JsonWriter json)
    {
        public void WriteTexts(string name, IEnumerable<string> texts)
        {
            json.WriteStartArray(name);
            foreach (var text in texts)
                json.WriteStringValue(text);
            json.WriteEndArray();
        }

        public void WriteObjects<T>(string name, IEnumerable<T> items, Action<T> writeMembers)
        {
            json.WriteStartArray(name);
            foreach (var item in items)
            {
                json.WriteStartObject();
                writeMembers(item);
                json.WriteEndObject();
            }

            json.WriteEndArray();
        }

        public void WriteNumber(string name, long? number)
        {
            if (number is { } known)
                json.WriteNumber(name, known);
            else
                json.WriteNull(name);
        }
    }
}
