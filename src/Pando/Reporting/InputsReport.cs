using Pando.Features.Inputs;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>pando inputs</c> prints.</summary>
internal sealed class InputsReport(Screen screen)
{
    public static string DescribeNoFindings(int observedCount)
    {
        if (observedCount > 0)
            return $"No undeclared inputs in {Phrases.FormatCount(observedCount, "observed task")}.";

        return OperatingSystem.IsLinux()
            ? "No selected task has been observed in this checkout yet. Run it first, with the cache on."
            : "No selected task has been observed in this checkout. pando observes tasks only on Linux.";
    }

    public static string DescribeFailedCheck(List<UndeclaredInputs> results) =>
        $"found {CountFindings(results)}. Run the tasks on Linux, then 'pando inputs --write', "
        + $"and commit {RecordedInputs.File}. Or list the files under the task's 'inputs'.";

    public void Show(List<UndeclaredInputs> results)
    {
        foreach (var result in results)
        {
            var heading = screen.Colours.Bold(Palette.MakePrintable(result.Task.Id.Text));
            var files = result.Files.Select(file => $"  {Palette.MakePrintable(file.Value)}");
            screen.WriteLines([heading, .. files, ""]);
        }
    }

    public void ShowNextStep(List<UndeclaredInputs> results, bool isWritten) =>
        screen.WriteLine(
            isWritten
                ? $"Added {CountFindings(results)} to {RecordedInputs.File}. Commit it."
                : $"Found {CountFindings(results)}. 'pando inputs --write' records them in {RecordedInputs.File}."
        );

    public void ShowJson(List<UndeclaredInputs> results) =>
        screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteObjects("tasks", results, result =>
            {
                json.WriteString("id", result.Task.Id.Text);
                json.WriteTexts("undeclared", result.Files.Select(file => file.Value));
            });
            json.WriteEndObject();
        });

    private static string CountFindings(List<UndeclaredInputs> results)
    {
        var files = Phrases.FormatCount(results.Sum(result => result.Files.Count), "undeclared input");
        return $"{files} of {Phrases.FormatCount(results.Count, "task")}";
    }
}
