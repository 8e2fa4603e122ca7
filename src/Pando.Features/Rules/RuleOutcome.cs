using Pando.Model.Projects;

namespace Pando.Features.Rules;

/// <summary>What one rule found.</summary>
/// <param name="Entry">The rule.</param>
/// <param name="EvaluatedProjects">The projects that it was evaluated for.</param>
/// <param name="Findings">Its results, passes included.</param>
internal sealed record RuleOutcome(RuleEntry Entry, IReadOnlyList<Project> EvaluatedProjects, List<Finding> Findings)
{
    /// <summary>The worst status among the findings. Violations that the baseline lists do not count.</summary>
    public RuleStatus Status
    {
        get
        {
            if (Findings.Exists(finding => finding.Status == RuleStatus.Error))
                return RuleStatus.Error;

            var hasNewWarning = Findings.Exists(finding => finding is { Status: RuleStatus.Warn, IsInBaseline: false });
            return hasNewWarning ? RuleStatus.Warn : RuleStatus.Ok;
        }
    }
}
