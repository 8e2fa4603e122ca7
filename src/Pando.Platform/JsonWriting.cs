using System.Text.Encodings.Web;
using System.Text.Json;

namespace Pando.Platform;

/// <summary>The options and helpers with which pando writes JSON.</summary>
/// <remarks>
/// The "unsafe" encoder leaves characters such as <c>+</c> and <c>é</c> readable. It is unsafe only inside HTML.
/// </remarks>
internal static class JsonWriting
{
    public static readonly JsonWriterOptions Indented = new()
    {
        Indented = true,
        Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        NewLine = "\n",
    };

    /// <summary>Returns what the callback writes, as UTF-8 on one line.</summary>
    public static byte[] ToBytes(Action<Utf8JsonWriter> write)
    {
        var options = new JsonWriterOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };
        var bytes = new MemoryStream();
        using (var json = new Utf8JsonWriter(bytes, options))
            write(json);
        return bytes.ToArray();
    }

    extension(Utf8JsonWriter json)
    {
        /// <summary>Writes a property whose value is an array of strings.</summary>
        public void WriteTexts(string name, IEnumerable<string> texts)
        {
            json.WriteStartArray(name);
            foreach (var text in texts)
                json.WriteStringValue(text);
            json.WriteEndArray();
        }

        /// <summary>Writes a property whose value is an array with one object for each item.</summary>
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
            if (number is null)
                json.WriteNull(name);
            else
                json.WriteNumber(name, number.Value);
        }
    }
}
