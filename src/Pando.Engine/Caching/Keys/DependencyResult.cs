using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Caching.Keys;

/// <summary>What a dependent needs to know of a finished task, or of a project's sources.</summary>
/// <param name="Key">The hash of all that went in.</param>
/// <param name="Outputs">The hash of what came out.</param>
/// <param name="Seen">The files behind both.</param>
/// <param name="IsWhole">Whether the key covers all the sources of its project, and of the projects that this depends on.</param>
internal sealed record DependencyResult(Digest Key, Digest Outputs, InputSnapshot Seen, bool IsWhole = true)
{
    /// <summary>The hash of what dependents compile against, where its tool can tell.</summary>
    public Digest? Surface { get; init; }

    /// <summary>Whether a key holds only that hash, for a dependent that uses this much.</summary>
    public bool CountsBySurface(DependencyUse use) => use == DependencyUse.Surface && Surface is not null;
}
