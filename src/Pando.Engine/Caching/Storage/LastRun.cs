using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>
/// A passing run of a task in <see cref="CacheMode.Skip"/>, which is skipped until something changes.
/// </summary>
/// <param name="Id">Unique to this run. The keys of the task's dependents include it, so they run again too.</param>
/// <param name="EndedAt">When it ended, in UTC.</param>
/// <param name="Duration">How long it took.</param>
/// <param name="Parts">What the task's inputs were before the run, and its outputs after it.</param>
internal sealed record LastRun(Digest Id, DateTime EndedAt, TimeSpan Duration, IReadOnlyList<KeyPart> Parts);
