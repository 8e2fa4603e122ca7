namespace Pando.Model.Actions;

/// <summary>One test that an action ran.</summary>
internal sealed record TestResult(string Name, TestOutcome Outcome, TimeSpan Duration);

/// <summary>How a test ended.</summary>
internal enum TestOutcome
{
    Passed,
    Failed,
    Skipped,
}
