namespace Pando.Engine.Running;

/// <summary>How a run schedules its tasks.</summary>
/// <param name="Parallelism">How many tasks run at once.</param>
/// <param name="Alphabetical">Whether ready tasks start by name, and not by the longest remaining path.</param>
/// <param name="EarlyStop">Whether the first failure stops the whole run.</param>
internal sealed record RunOptions(int Parallelism, bool Alphabetical, bool EarlyStop);
