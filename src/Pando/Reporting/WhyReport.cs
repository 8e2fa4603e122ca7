using System.Text.Json;
using Pando.Engine.Caching;
using Pando.Engine.Changes;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>What <c>pando why</c> prints: why a project is affected, or why a task would miss the cache.</summary>
internal sealed class WhyReport(Screen screen, bool asJson)
{
    private const int MaxLinesInTerminal = 25;

    /// <summary>Shows the chain from a changed file to a project.</summary>
    public void ShowProject(Project project, ChangeImpact impact)
    {
        var status = impact.GetStatus(project);
        if (asJson)
        {
            screen.WriteJson(json => WriteProject(json, project, impact));
        }
        else if (status == ProjectStatus.Unaffected)
        {
            screen.WriteLine(
                $"{screen.Colours.Mark(status)} {Palette.MakePrintable(project.Name)} is not affected: "
                    + "none of its inputs changed, and nothing that it depends on is affected."
            );
        }
        else
        {
            screen.WriteLines(FormatChain(project, impact).Select(line => Palette.MakePrintable(line)));
        }
    }

    /// <summary>
    /// Shows what differs from a task's last stored run, and the same for each dependency that differs.
    /// </summary>
    /// <param name="task">The task.</param>
    /// <param name="explanations">For the task and all its dependencies, by id.</param>
    public void ShowTask(TaskId task, IReadOnlyDictionary<string, Lazy<CacheExplanation>> explanations)
    {
        IEnumerable<CacheExplanation> GetChangedDependencies(CacheExplanation explanation)
        {
            var changes = explanation.Changes.Where(change => change.Kind == KeyPartKind.Dependency);
            return changes
                .Select(change => explanations.GetValueOrDefault(change.Name)?.Value)
                .OfType<CacheExplanation>();
        }

        var shown = Graphs.FindReachable([explanations[task.Text].Value], GetChangedDependencies);
        if (!asJson)
        {
            screen.WriteParagraphs(shown.Select(FormatExplanation));
            return;
        }

        screen.WriteJson(json =>
        {
            json.WriteStartObject();
            json.WriteObjects("tasks", shown, explanation => WriteExplanation(json, explanation));
            json.WriteEndObject();
        });
    }

    private static void WriteProject(Utf8JsonWriter json, Project project, ChangeImpact impact)
    {
        var status = impact.GetStatus(project);
        var chain = impact.FindChainTo(project);
        json.WriteStartObject();
        json.WriteString("project", project.Name);
        json.WriteString("status", Phrases.ToKeyword(status));
        json.WriteObjects("causes", chain.Causes, cause =>
        {
            json.WriteString("file", cause.File?.Value);
            json.WriteString("reason", cause.Reason);
        });
        json.WriteTexts("chain", status == ProjectStatus.Unaffected ? [] : chain.Links);
        json.WriteEndObject();
    }

    private static void WriteExplanation(Utf8JsonWriter json, CacheExplanation explanation)
    {
        json.WriteString("id", explanation.Task.Id.Text);
        json.WriteBoolean("hit", explanation.IsHit);
        json.WriteString("reason", explanation.Reason);
        json.WriteString("advice", explanation.Advice);
        json.WriteObjects("changes", explanation.Changes, change =>
        {
            var how = change switch
            {
                { Before: null } => "added",
                { After: null } => "removed",
                _ => "changed",
            };
            json.WriteString("kind", Phrases.ToKeyword(change.Kind));
            json.WriteString("name", change.Name);
            json.WriteString("change", how);
        });
    }

    private static string FormatVerdict(CacheExplanation explanation)
    {
        if (explanation.IsHit)
            return "would be a hit: its key is that of a stored run.";
        return explanation.Reason is null
            ? "would run. Since its last stored run:"
            : $"would run: {explanation.Reason}.";
    }

    /// <summary>The chain is a list of projects, from the changed one to this one. It is shown like this.</summary>
    /// <example><code>
    /// app is affected.
    ///   lib
    ///     (one line for each cause, such as a changed file)
    ///   → app depends on lib
    /// </code></example>
    private List<string> FormatChain(Project project, ChangeImpact impact)
    {
        var chain = impact.FindChainTo(project);
        var links = chain.Links;
        var causes = chain.Causes.Select(cause => cause.File is null ? cause.Reason : $"{cause.File} {cause.Reason}");

        List<string> lines = [$"{project} is {Phrases.ToKeyword(impact.GetStatus(project))}.", $"  {links[0]}"];
        lines.AddRange(TruncateForTerminal([.. causes]).Select(cause => $"    {cause}"));
        foreach (var (dependency, dependent) in links.Zip(links.Skip(1)))
            lines.Add($"  → {dependent} depends on {dependency}");

        var shownDependency = links.Count < 2 ? null : links[^2];
        var others = impact.ListAffectedDependencies(project).Where(name => name != shownDependency).ToList();
        if (others.Count > 0)
            lines.Add($"It is also affected through {string.Join(", ", others)}.");
        return lines;
    }

    private IEnumerable<string> FormatExplanation(CacheExplanation explanation)
    {
        var id = screen.Colours.Bold(Palette.MakePrintable(explanation.Task.Id.Text));
        var changes = TruncateForTerminal([.. explanation.Changes.Select(change => change.ToString())]);
        var heading = $"{id} {Palette.MakePrintable(FormatVerdict(explanation))}";
        List<string> lines = [heading, .. changes.Select(change => Palette.MakePrintable($"  {change}"))];
        if (explanation.Advice is not null)
            lines.Add(Palette.MakePrintable($"{explanation.Advice}."));
        return lines;
    }

    private IEnumerable<string> TruncateForTerminal(List<string> lines)
    {
        var hidden = lines.Count - MaxLinesInTerminal;
        if (!screen.OutputIsTerminal || hidden <= 0)
            return lines;
        return lines.Take(MaxLinesInTerminal).Append($"and {hidden:N0} more (pipe the output to see them all)");
    }
}
