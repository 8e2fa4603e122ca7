using System.Text.Json;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Selection;

/// <summary>
/// Reads the JSON that <c>--export</c> wrote about a run, such as
/// <c>{"tasks": [{"project": "app", "task": "build", "durationMs": 1200, "savedMs": 0}]}</c>.
/// </summary>
internal static class RunExportReader
{
    /// <summary>About 30 years. The limit keeps a sum of durations from overflowing.</summary>
    private const double MaxMilliseconds = 1e12;

    /// <summary>Reads the tasks of an export.</summary>
    /// <param name="file">The export's path.</param>
    /// <param name="flag">The flag that named the file, for error messages.</param>
    /// <exception cref="UsageException">The file is missing, or is not an export.</exception>
    public static List<JsonElement> ReadTasks(string file, string flag)
    {
        var content = Disk.TryRead(file);
        if (content is null)
            throw new UsageException($"{flag} names {file}, which does not exist. Write it with --export.");

        try
        {
            using var json = TextFile.ParseJson(content);
            return [.. json.RootElement.Get("tasks").Clone().EnumerateArray()];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            // An InvalidOperationException means that the JSON is valid, but has no array of tasks.
            var location = error is JsonException syntaxError ? $"{file}:{syntaxError.LineNumber + 1}" : file;
            throw new UsageException($"{location}: this is not what --export writes, which {flag} takes.");
        }
    }

    /// <summary>Reads a duration in milliseconds. A negative number, or anything else, reads as 0.</summary>
    public static long ReadMilliseconds(JsonElement milliseconds)
    {
        if (milliseconds.ValueKind != JsonValueKind.Number)
            return 0;

        return (long)Math.Clamp(milliseconds.GetDouble(), 0, MaxMilliseconds);
    }
}
