using Pando.Platform.Files;

namespace Pando.Model.Actions;

/// <summary>
/// How a task's action ended, and what it did. Each list is null if neither the action nor the executor that ran its
/// commands has that information.
/// </summary>
/// <param name="ExitCode">Zero if it passed.</param>
internal sealed record ActionResult(int ExitCode)
{
    public static readonly ActionResult Success = new(ExitCode: 0);
    public static readonly ActionResult Failure = new(ExitCode: 1);

    public bool Passed => ExitCode == 0;

    /// <summary>Its outputs, including those that it found up to date and left alone.</summary>
    public IReadOnlyCollection<WorkspacePath>? WrittenFiles { get; init; }

    /// <summary>
    /// Why being observed changed what it did, as with <c>sudo</c>, or null. The action must then run again, with
    /// <see cref="TaskCall.ForbidsObserving"/>.
    /// </summary>
    public string? Interference { get; init; }

    /// <summary>The tests that it ran.</summary>
    public IReadOnlyList<TestResult>? Tests { get; init; }
}
