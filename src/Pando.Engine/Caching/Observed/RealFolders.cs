using System.Collections.Concurrent;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Observed;

/// <summary>Resolves the links in the folders that every task has, such as those on PATH, once in a run.</summary>
internal sealed class RealFolders
{
    private readonly ConcurrentDictionary<string, string> _realPaths = new();

    public string Resolve(string folder) => _realPaths.GetOrAdd(folder, Disk.GetRealPathOfFuture);
}
