namespace Pando.Model.Actions;

/// <summary>How to run a project's tests so that they write coverage reports to a folder.</summary>
/// <param name="Action">What runs the tests.</param>
internal sealed record CoverageSetup(TaskAction Action)
{
    /// <summary>Arguments to add to the action's.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>Environment variables to add to the action's.</summary>
    public IReadOnlyList<EnvironmentVariable> Variables { get; init; } = [];

    /// <summary>What the user should do if the tests can run, but no tool measures their coverage.</summary>
    public string? MissingToolAdvice { get; init; }
}
