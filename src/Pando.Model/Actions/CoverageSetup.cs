namespace Pando.Model.Actions;

/// <summary>How a project's tests are made to leave reports of their coverage in a folder.</summary>
/// <param name="Action">What runs them.</param>
internal sealed record CoverageSetup(TaskAction Action)
{
    public IReadOnlyList<string> Arguments { get; init; } = [];

    public IReadOnlyList<(string Name, string Value)> Variables { get; init; } = [];

    /// <summary>What to do, where the tests run but nothing measures them.</summary>
    public string? Lack { get; init; }
}
