using Pando.Platform;

namespace Pando.Engine.Caching;

/// <summary>How one run uses the cache.</summary>
/// <param name="CanRead">Whether it may reuse stored results. <c>--force</c> turns this off.</param>
/// <param name="CanWrite">Whether it stores new results. <c>--no-cache</c> turns off both this and reading.</param>
/// <param name="WantsColour">Whether tasks are asked for colour, and replayed logs keep theirs.</param>
internal sealed record CacheOptions(bool CanRead = true, bool CanWrite = true, bool WantsColour = false)
{
    /// <summary>The folder of the local store.</summary>
    public string Folder { get; init; } = UserFolders.Cache;
}
