using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Selection;

/// <summary>Reads what <c>--export</c> wrote.</summary>
internal static class SelectionExports
{
    /// <exception cref="UsageException">It is missing, or is something else.</exception>
    public static List<JsonElement> TasksIn(string file, string flag)
    {
        try
        {
            using var json = TextFile.ParseJson(
                Disk.TryRead(file)
                    ?? throw new UsageException($"{flag} names {file}, which does not exist. Write it with --export.")
            );
            return [.. json.RootElement.Get("tasks").Clone().EnumerateArray()];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new UsageException(
                $"{file}{(error is JsonException json ? $":{json.LineNumber + 1}" : "")}: this is not what --export writes, which {flag} takes."
            );
        }
    }

    public static long Time(JsonElement milliseconds) =>
        milliseconds.ValueKind == JsonValueKind.Number ? (long)Math.Clamp(milliseconds.GetDouble(), 0, 1e12) : 0;
}
