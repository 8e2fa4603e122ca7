using Pando.Model.Inputs;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Caching.Storage;

/// <summary>A passing run of a task in <see cref="CacheMode.Skip"/>.</summary>
/// <param name="Id">Differs from the id of every other run. The keys of its dependents include it.</param>
/// <param name="EndedAt">When it ended, in UTC.</param>
/// <param name="Duration">How long it took.</param>
/// <param name="Parts">The parts of its key.</param>
internal sealed record LastRun(Digest Id, DateTime EndedAt, TimeSpan Duration, IReadOnlyList<KeyPart> Parts);
