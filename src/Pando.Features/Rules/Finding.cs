using Pando.Model.Projects;

namespace Pando.Features.Rules;

/// <summary>One result of a rule: a pass, a skip, a warning or an error.</summary>
/// <param name="Project">The project that it is about, or null if it is about the whole workspace.</param>
/// <param name="Status">How the project stands against the rule.</param>
/// <param name="Message">What to tell the user.</param>
/// <param name="Location">The file and line to point the user to, if there is one.</param>
internal sealed record Finding(Project? Project, RuleStatus Status, string Message, FileLocation? Location = null)
{
    /// <summary>
    /// Identifies the violation in a baseline, which is a file of known violations that are tolerated. So it must stay
    /// the same when lines move and dependency paths change. The default is the message.
    /// </summary>
    public string Subject
    {
        get => field ?? Message;
        init;
    }

    /// <summary>The direct dependency that causes the violation, if one does.</summary>
    public Project? OffendingDependency { get; init; }

    /// <summary>
    /// Whether the rule could not be evaluated at all. Neither a baseline nor <c>allowFailure</c> turns such an error
    /// into a warning.
    /// </summary>
    public bool IsEvaluationError { get; init; }

    /// <summary>Whether it is a warning because the baseline lists it.</summary>
    public bool IsInBaseline { get; init; }

    /// <summary>Whether it is an error or a warning, and not a pass or a skip.</summary>
    public bool IsViolation => Status is RuleStatus.Error or RuleStatus.Warn;
}
