using System.Text.Json;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>Reads a JSON file that need not exist.</summary>
internal static class OptionalJson
{
    /// <summary>Gives an empty object if there is no path, or no file at it.</summary>
    /// <exception cref="JsonException">The file is not JSON.</exception>
    public static JsonDocument Read(string? path)
    {
        var content = path is null ? null : Disk.TryRead(path);
        return TextFile.ParseJson(content ?? "{}"u8.ToArray());
    }
}
