namespace Pando.Features.Rules;

/// <summary>A violation as a baseline stores it. It has no line, so editing a manifest does not make it new.</summary>
/// <remarks>
/// The generated <c>ToString</c> is part of the cache key of the rules check, and it includes the names of this type
/// and of its properties.
/// </remarks>
internal sealed record Violation(string Rule, string? Project, string Subject)
{
    public static Violation FromFinding(RuleOutcome outcome, Finding finding) =>
        new(outcome.Entry.Name, finding.Project?.Name, finding.Subject);
}
