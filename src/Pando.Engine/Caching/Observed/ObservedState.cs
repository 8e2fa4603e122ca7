using Pando.Model.Inputs;
using Pando.Platform;

namespace Pando.Engine.Caching.Observed;

/// <summary>What the paths of a path set hold at one moment.</summary>
/// <param name="Parts">One part for each path, in the set's order.</param>
/// <param name="Hash">The hash of the set and of those parts.</param>
/// <param name="HasSameKinds">
/// Whether each path is still a file, absent and so on, as the set has it. If not, no run has seen this state.
/// </param>
internal sealed record ObservedState(KeyParts Parts, Digest Hash, bool HasSameKinds);
