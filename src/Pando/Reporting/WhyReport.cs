using Pando.Engine.Caching;
using Pando.Engine.Changes;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>why</c> prints.</summary>
internal sealed class WhyReport(Screen screen, bool asJson)
{
    private const int MostShown = 25;

    /// <summary>The chain from a changed file to a project.</summary>
    public void Show(Project project, ChangeImpact impact)
    {
        var (colours, status) = (screen.Colours, impact.StatusOf(project));
        var chain = impact.ChainTo(project);
        if (asJson)
        {
            screen.WriteJson(json =>
            {
                json.WriteStartObject();
                json.WriteString("project", project.Name);
                json.WriteString("status", Phrases.Keyword(status));
                json.WriteObjects("causes", impact.CausesOf(chain[0]), cause =>
                {
                    json.WriteString("file", cause.File?.Value);
                    json.WriteString("reason", cause.Reason);
                });
                json.WriteTexts(
                    "chain",
                    status == ProjectStatus.Unaffected ? [] : chain.Select(link => link.ToString()!)
                );
                json.WriteEndObject();
            });
            return;
        }

        if (status == ProjectStatus.Unaffected)
        {
            screen.WriteLine(
                $"{colours.Mark(status)} {Palette.Printable(project.Name)} is not affected: none of its inputs changed, and nothing that it depends on is affected."
            );
            return;
        }

        var causes = impact
            .CausesOf(chain[0])
            .Select(cause => cause.File is { } file ? $"{file} {cause.Reason}" : cause.Reason)
            .ToList();
        var others = impact.Through(project).Where(name => chain.Count < 2 || name != chain[^2].ToString()).ToList();
        screen.WriteLines(
            new[]
            {
                [
                    $"{project} is {Phrases.Keyword(status)}.",
                    $"  {chain[0]}",
                    .. Few(causes).Select(cause => $"    {cause}"),
                ],
                chain.Zip(chain.Skip(1)).Select(link => $"  → {link.Second} depends on {link.First}"),
                others.Count == 0 ? [] : [$"It is also affected through {string.Join(", ", others)}."],
            }
                .SelectMany(lines => lines)
                .Select(line => Palette.Printable(line))
        );
    }

    /// <summary>What differs from a task's last stored run, and the same for each dependency that is among the differences.</summary>
    public void Show(TaskId task, IReadOnlyDictionary<string, Lazy<CacheExplanation>> explanations)
    {
        var shown = Graphs.Reachable([explanations[task.Text].Value], explanation =>
            explanation
                .Changes.Where(change => change.Kind == PartKind.Dependency)
                .Select(change => explanations.GetValueOrDefault(change.Name)?.Value)
                .OfType<CacheExplanation>()
        );
        if (!asJson)
        {
            screen.WriteLines(shown.SelectMany(Lines).Skip(1));
            return;
        }

        screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteObjects("tasks", shown, explanation =>
            {
                json.WriteString("id", explanation.Task.Id.Text);
                json.WriteBoolean("hit", explanation.IsHit);
                json.WriteString("reason", explanation.Reason);
                json.WriteObjects("changes", explanation.Changes, change =>
                {
                    json.WriteString("kind", Phrases.Keyword(change.Kind));
                    json.WriteString("name", change.Name);
                    json.WriteString(
                        "change",
                        change.Before is null ? "added"
                            : change.After is null ? "removed"
                            : "changed"
                    );
                });
            });
            json.WriteEndObject();
        });
    }

    private IEnumerable<string> Lines(CacheExplanation explanation) =>
        [
            "",
            screen.Colours.Bold(Palette.Printable(explanation.Task.Id.Text))
                + Palette.Printable(
                    explanation.IsHit ? " would be a hit: its key is that of a stored run."
                    : explanation.Reason is { } reason ? $" would run: {reason}."
                    : " would run. Since its last stored run:"
                ),
            .. Few([.. explanation.Changes.Select(change => change.ToString())])
                .Select(change => Palette.Printable($"  {change}")),
        ];

    private IEnumerable<string> Few(List<string> lines) =>
        !screen.OutputIsTerminal || lines.Count <= MostShown
            ? lines
            : lines.Take(MostShown).Append($"and {lines.Count - MostShown:N0} more (pipe the output to see them all)");
}
