using Pando.Engine.Caching.Storage;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Engine.Tests.Caching;

/// <summary>Entries of <c>lib:build</c> that all have one key.</summary>
internal static class ObservedEntries
{
    public static readonly Digest Slot = Digest.Compute("slot");

    public static CacheEntry CreateUnobserved() =>
        new(Slot, new TaskId("lib", "build"), "/repo", TimeSpan.Zero, Outputs: [], Parts: Slot, StoredLog.Empty);

    /// <summary>The entry of a run that read one file.</summary>
    public static CacheEntry Create(string path, string content = "")
    {
        var observation = new EntryObservation(CreatePaths(path), Digest.Compute([path, content]), IsComplete: true);
        return CreateUnobserved() with { Observation = observation };
    }

    public static PathSet CreatePaths(string path, InputKind kind = InputKind.File) =>
        PathSet.Create([new ObservedInput(InputPlace.Workspace, path, kind)]);

    public static string[] ListPaths(CacheEntry head) => [.. head.PathSets.Select(set => set.Inputs![0].Path)];
}
