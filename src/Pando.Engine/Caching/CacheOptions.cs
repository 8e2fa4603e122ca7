using Pando.Platform;

namespace Pando.Engine.Caching;

internal sealed record CacheOptions(bool Reads = true, bool Writes = true, bool Colour = false)
{
    /// <summary>Where the local store lies.</summary>
    public string Folder { get; init; } = UserFolders.Cache;
}
