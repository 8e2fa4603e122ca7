using System.Text.Json;

namespace Pando.Platform.Files;

/// <summary>
/// Reads JSON whose shape is not guaranteed. A value that is missing or of the wrong kind gives an empty result, and
/// never an exception.
/// </summary>
internal static class JsonElementExtensions
{
    extension(JsonElement element)
    {
        /// <summary>A property of an object, or an undefined element, which the other members here accept.</summary>
        public JsonElement Get(string name)
        {
            if (element.ValueKind != JsonValueKind.Object)
                return default;
            return element.TryGetProperty(name, out var value) ? value : default;
        }

        public string? Text => element.ValueKind == JsonValueKind.String ? element.GetString() : null;

        public IEnumerable<JsonProperty> Members =>
            element.ValueKind == JsonValueKind.Object ? element.EnumerateObject() : [];

        public IEnumerable<JsonElement> Items =>
            element.ValueKind == JsonValueKind.Array ? element.EnumerateArray() : [];

        /// <summary>The strings of an array. A single string counts as an array of one.</summary>
        public IEnumerable<string> Texts =>
            element.Text is { } text ? [text] : element.Items.Select(item => item.Text).OfType<string>();
    }
}
