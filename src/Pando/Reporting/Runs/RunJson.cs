using System.Buffers;
using System.Text;
using System.Text.Json;
using Pando.Engine.Planning;
using Pando.Engine.Running;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Reporting.Runs;

/// <summary>Writes a run as JSON, and as a Chrome trace.</summary>
internal static class RunJson
{
    private const int Version = 1;
    private const int FlushBytes = 1 << 16;

    /// <summary>The most bytes that one character takes in UTF-8.</summary>
    private const int MaxCharacterBytes = 4;

    /// <summary>The Trace Event format's phase for an event that has both a start and a duration.</summary>
    private const string CompleteEventPhase = "X";

    /// <summary>Writes the run as one object. <c>writeMore</c> may add properties to it, before <c>tasks</c>.</summary>
    public static void Write(Utf8JsonWriter json, RunResult result, Action? writeMore = null)
    {
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteNumber("exitCode", result.ExitCode);
        writeMore?.Invoke();
        json.WriteObjects("tasks", result.Tasks, run =>
        {
            json.WriteString("id", run.Task.Label.Text);
            json.WriteString("project", run.Task.Label.Project);
            json.WriteString("task", run.Task.Label.Task);
            json.WriteTexts("argv", run.Task.Argv);
            json.WriteTexts("dependencies", GetVisibleDependencies(run.Task));
            json.WriteString("status", Phrases.ToKeyword(run.Status));
            json.WriteString("cache", Phrases.ToKeyword(run.Cache));
            json.WriteBoolean("observed", run.IsObserved);
            json.WriteNumber("exitCode", run.ExitCode);
            json.WriteString("startedAt", run.StartedAt?.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'"));
            json.WriteNumber("durationMs", (long?)run.Duration?.TotalMilliseconds);
            json.WriteNumber("savedMs", (long)run.TimeSaved.TotalMilliseconds);
            WriteOutput(json, run.Output);
            json.WriteString("reason", run.Reason);
        });
        json.WriteEndObject();
    }

    /// <summary>Writes the timeline in the Trace Event format, which chrome://tracing and Perfetto open.</summary>
    public static void WriteTrace(Utf8JsonWriter json, Timeline timeline)
    {
        json.WriteStartObject();
        json.WriteNumber("version", Version);
        json.WriteString("displayTimeUnit", "ms");
        json.WriteObjects("traceEvents", timeline.Slices.OrderBy(slice => slice.Start), slice =>
        {
            json.WriteString("name", slice.Name);
            json.WriteString("cat", slice.Category);
            json.WriteString("ph", CompleteEventPhase);
            json.WriteNumber("ts", (long)slice.Start.TotalMicroseconds);
            json.WriteNumber("dur", (long)slice.Duration.TotalMicroseconds);
            json.WriteNumber("pid", 1);
            json.WriteNumber("tid", slice.Thread);
        });
        json.WriteEndObject();
    }

    /// <summary>A hidden task is replaced by the tasks that it depends on.</summary>
    private static IEnumerable<string> GetVisibleDependencies(PlannedTask task)
    {
        var reached = Graphs.FindReachable(task.Dependencies, next =>
            next.Definition.IsHidden ? next.Dependencies : []
        );
        var visible = reached.Where(dependency => !dependency.Definition.IsHidden);
        return visible.Select(dependency => dependency.Label.Text).Order(StringComparer.Ordinal);
    }

    /// <summary>
    /// Writes a task's output as one string, in pieces, so that memory use stays flat. Bytes that are not UTF-8 become
    /// U+FFFD.
    /// </summary>
    private static void WriteOutput(Utf8JsonWriter json, Spool output)
    {
        json.WritePropertyName("output");
        var decoder = Encoding.UTF8.GetDecoder();
        void WritePiece(ReadOnlySpan<byte> bytes, bool isLast)
        {
            // The decoder may hold the start of a character from the last piece.
            var letters = ArrayPool<char>.Shared.Rent(bytes.Length + MaxCharacterBytes);
            var count = decoder.GetChars(bytes, letters, isLast);
            json.WriteStringValueSegment(letters.AsSpan(0, count), isLast);
            ArrayPool<char>.Shared.Return(letters);
            if (json.BytesPending > FlushBytes)
                json.Flush();
        }

        output.CopyTo(bytes => WritePiece(bytes, isLast: false));
        WritePiece([], isLast: true);
    }
}
