using Pando.Engine.Caching.Storage;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Caching.Keys;

/// <summary>What a dependent's key needs to know about a finished task, or about a project's sources.</summary>
/// <param name="Key">The hash of its inputs.</param>
/// <param name="Outputs">
/// The hash of its outputs. It is <c>default</c> where none are hashed, as for a skipped task or a project's sources.
/// </param>
/// <param name="Snapshot">The files that both hashes were computed from.</param>
/// <param name="CoversAllSources">
/// Whether the key covers all the sources of its project, and of the projects that this project depends on.
/// </param>
internal sealed record DependencyResult(
    Digest Key,
    Digest Outputs,
    InputSnapshot Snapshot,
    bool CoversAllSources = true
)
{
    /// <summary>
    /// The hash of the API that dependents compile against. Null if the task's build tool cannot tell.
    /// </summary>
    public Digest? Surface { get; init; }

    /// <summary>The outputs behind <see cref="Outputs"/>.</summary>
    public IReadOnlyList<OutputFile> Files { get; init; } = [];

    /// <summary>Whether a dependent's key holds only <see cref="Surface"/>, in place of the key and outputs.</summary>
    public bool IsKeyedBySurface(DependencyUse use) => use == DependencyUse.Surface && Surface is not null;
}
