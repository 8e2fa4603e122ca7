using System.Text.Json;
using Pando.Engine.Selection;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Reporting.Page;

/// <summary>The tasks of a run that <c>--export</c> wrote, cut down to what the page's timeline shows.</summary>
internal sealed class PastRun(List<JsonElement> tasks)
{
    private const int MaxLogLines = 40;

    public static PastRun Read(string file) => new(RunExportReader.ReadTasks(file, "--run"));

    /// <summary>
    /// Writes the tasks as an array property. Their times are in milliseconds from the start of the run.
    /// </summary>
    public void Write(Utf8JsonWriter json, string name)
    {
        var runStart = tasks.Min(GetStart);
        json.WriteObjects(name, tasks, task =>
        {
            var offset = GetStart(task) - runStart;
            json.WriteString("id", task.Get("id").Text ?? "");
            json.WriteString("project", task.Get("project").Text);
            json.WriteString("status", task.Get("status").Text ?? "");
            json.WriteString("cache", task.Get("cache").Text);
            json.WriteNumber("start", (long?)offset?.TotalMilliseconds);
            json.WriteNumber("duration", RunExportReader.ReadMilliseconds(task.Get("durationMs")));
            json.WriteTexts("dependencies", task.Get("dependencies").Texts);
            json.WriteString("output", GetShownOutput(task));
        });
    }

    private static DateTimeOffset? GetStart(JsonElement task) =>
        DateTimeOffset.TryParse(task.Get("startedAt").Text, out var moment) ? moment : null;

    /// <summary>The page may be passed around, so it holds only the end of a failure's output.</summary>
    private static string GetShownOutput(JsonElement task)
    {
        if (task.Get("status").Text is not ("error" or "warn"))
            return "";

        var output = AnsiEscapes.Strip(task.Get("output").Text ?? "").TrimEnd();
        return string.Join('\n', output.Split('\n').TakeLast(MaxLogLines));
    }
}
