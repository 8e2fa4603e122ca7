using System.Text.Json;
using Pando.Engine.Selection;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Reporting.Page;

/// <summary>An export, cut down to what a timeline shows. Only the end of a failure's output goes into a page that may be passed around.</summary>
internal sealed class PastRun(string file)
{
    private const int MostLines = 40;

    private readonly List<JsonElement> _tasks = SelectionExports.TasksIn(file, "--run");

    public void Write(Utf8JsonWriter json, string name)
    {
        static DateTimeOffset? Start(JsonElement task) =>
            DateTimeOffset.TryParse(task.Get("startedAt").Text, out var moment) ? moment : null;
        var first = _tasks.Min(Start);
        json.WriteObjects(name, _tasks, task =>
        {
            json.WriteString("id", task.Get("id").Text ?? "");
            json.WriteString("project", task.Get("project").Text);
            json.WriteString("status", task.Get("status").Text ?? "");
            json.WriteString("cache", task.Get("cache").Text);
            json.WriteNumber("start", (long?)(Start(task) - first)?.TotalMilliseconds);
            json.WriteNumber("duration", SelectionExports.Time(task.Get("durationMs")));
            json.WriteTexts("dependencies", task.Get("dependencies").Texts);
            json.WriteString(
                "output",
                task.Get("status").Text is "error" or "warn"
                    ? string.Join(
                        '\n',
                        AnsiEscapes.Strip(task.Get("output").Text ?? "").TrimEnd().Split('\n').TakeLast(MostLines)
                    )
                    : ""
            );
        });
    }
}
