using Pando.Engine.Workspaces;

namespace Pando.Features.Rules;

/// <summary>What the rules found, set against a baseline.</summary>
internal sealed class RuleRun
{
    private readonly ILookup<string, (RuleOutcome Outcome, HashSet<string?> Judged)> _byName;
    private readonly HashSet<string> _projects;
    private readonly bool _isEveryRule;

    /// <param name="workspace">The workspace.</param>
    /// <param name="outcomes">Each rule's findings.</param>
    /// <param name="isEveryRule">Whether no rule was left out.</param>
    public RuleRun(Workspace workspace, List<RuleOutcome> outcomes, bool isEveryRule)
    {
        (Outcomes, _isEveryRule, _projects) = (
            outcomes,
            isEveryRule,
            [.. workspace.Projects.Select(project => project.Name)]
        );
        _byName = outcomes.ToLookup(
            outcome => outcome.Entry.Name,
            outcome =>
                (
                    outcome,
                    outcome
                        .Judged.Select(string? (project) => project.Name)
                        .Append(null)
                        .Except(
                            outcome
                                .Findings.Where(finding => finding.IsBreakdown)
                                .Select(finding => finding.Project?.Name)
                        )
                        .ToHashSet()
                )
        );
    }

    public List<RuleOutcome> Outcomes { get; }

    /// <summary>Null where there is no baseline.</summary>
    public List<Violation>? Gone { get; private set; }

    public int ExitCode => Outcomes.Exists(outcome => outcome.Status == RuleStatus.Error) ? 1 : 0;

    public void Excuse(Baseline baseline) => Gone = baseline.Excuse(Outcomes, WasJudged);

    /// <summary>Whether this run would have found the violation, if it were still there.</summary>
    public bool WasJudged(Violation violation) =>
        !_byName.Contains(violation.Rule)
            ? _isEveryRule
            : _byName[violation.Rule]
                .All(rule =>
                    rule.Judged.Contains(null)
                    && (
                        rule.Judged.Contains(violation.Project)
                        || !_projects.Contains(violation.Project!)
                        || !rule.Outcome.Entry.Scope.Any(project => project.Name == violation.Project)
                    )
                );
}
