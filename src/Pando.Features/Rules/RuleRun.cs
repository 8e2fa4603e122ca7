using Pando.Engine.Workspaces;

namespace Pando.Features.Rules;

/// <summary>
/// The outcomes of one run of the rules, and how they compare with a baseline: a recorded list of violations that are
/// tolerated.
/// </summary>
internal sealed class RuleRun
{
    private readonly ILookup<string, EvaluatedRule> _rulesByName;
    private readonly HashSet<string> _existingProjectNames;
    private readonly bool _isEveryRule;

    /// <param name="workspace">The workspace.</param>
    /// <param name="outcomes">Each rule's findings.</param>
    /// <param name="isEveryRule">Whether the command line left no rule out.</param>
    public RuleRun(Workspace workspace, List<RuleOutcome> outcomes, bool isEveryRule)
    {
        Outcomes = outcomes;
        _isEveryRule = isEveryRule;
        _existingProjectNames = [.. workspace.Projects.Select(project => project.Name)];
        _rulesByName = outcomes.ToLookup(outcome => outcome.Entry.Name, Summarize);
    }

    public List<RuleOutcome> Outcomes { get; }

    /// <summary>The violations of the baseline that no longer occur. Null if there is no baseline.</summary>
    public List<Violation>? FixedViolations { get; private set; }

    public bool HasBaseline => FixedViolations is not null;

    public int ExitCode => Outcomes.Exists(outcome => outcome.Status == RuleStatus.Error) ? 1 : 0;

    /// <summary>Turns the violations that the baseline lists into warnings, and notes those that are fixed.</summary>
    public void ApplyBaseline(Baseline baseline) => FixedViolations = baseline.Apply(Outcomes, WasEvaluated);

    /// <summary>Whether this run would have found the violation, if it were still there.</summary>
    public bool WasEvaluated(Violation violation)
    {
        // If every rule ran and this one did not, it has been removed or disabled, and its violations with it.
        if (!_rulesByName.Contains(violation.Rule))
            return _isEveryRule;

        return _rulesByName[violation.Rule].All(rule => WasEvaluatedFor(rule, violation.Project));
    }

    private static EvaluatedRule Summarize(RuleOutcome outcome)
    {
        var errors = outcome.Findings.FindAll(finding => finding.IsEvaluationError);
        var isBroken = errors.Exists(error => error.Project is null);

        var checkedNames = outcome.EvaluatedProjects.Select(project => project.Name).ToHashSet();
        checkedNames.ExceptWith(errors.Select(error => error.Project?.Name).OfType<string>());
        return new EvaluatedRule(outcome.Entry, isBroken, checkedNames);
    }

    private bool WasEvaluatedFor(EvaluatedRule rule, string? projectName)
    {
        if (rule.IsBroken)
            return false;
        if (projectName is null || rule.CheckedProjectNames.Contains(projectName))
            return true;

        // A project that is deleted, or that the rule does not apply to, cannot violate it.
        return !_existingProjectNames.Contains(projectName)
            || !rule.Entry.Scope.Any(project => project.Name == projectName);
    }

    /// <summary>How far the evaluation of one rule got.</summary>
    /// <param name="Entry">The rule.</param>
    /// <param name="IsBroken">Whether the rule as a whole failed to run.</param>
    /// <param name="CheckedProjectNames">The projects that it reached a verdict on.</param>
    private sealed record EvaluatedRule(RuleEntry Entry, bool IsBroken, HashSet<string> CheckedProjectNames);
}
