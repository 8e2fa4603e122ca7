namespace Pando.Engine.Running;

/// <summary>How a run schedules its tasks.</summary>
/// <param name="Parallelism">How many tasks run at once.</param>
/// <param name="IsAlphabetical">
/// Whether ready tasks start in order of name. Otherwise the one that heads the longest chain of work starts first.
/// </param>
/// <param name="StopsAtFirstFailure">Whether the first failure stops the whole run.</param>
internal sealed record RunOptions(int Parallelism, bool IsAlphabetical, bool StopsAtFirstFailure);
