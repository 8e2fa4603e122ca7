namespace Pando.Features.Rules;

/// <summary>
/// A broken rule as it is stored in a baseline, the file of violations that are tolerated. The subject says what is at
/// fault, such as a package's name. There is no line number, so editing a manifest does not make a violation new.
/// </summary>
/// <remarks>
/// The generated <c>ToString</c> is part of the cache key of the rules check, and it includes the names of this type
/// and of its properties.
/// </remarks>
internal sealed record Violation(string Rule, string? Project, string Subject)
{
    public static Violation FromFinding(RuleOutcome outcome, Finding finding) =>
        new(outcome.Entry.Name, finding.Project?.Name, finding.Subject);
}
