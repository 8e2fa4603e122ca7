using Pando.Engine.Caching.Storage;
using Pando.Engine.Workspaces;

namespace Pando.Engine.Caching.Observed;

/// <summary>What all the observed tasks of one run share.</summary>
internal sealed class ObservationServices
{
    public ObservationServices(Workspace workspace, RunRecords records)
    {
        Caches = new ToolCaches(workspace);
        Generated = new GeneratedPaths(workspace, records);
        Listings = new FolderListings(workspace, Caches, Generated);
        Reader = new ObservedInputReader(workspace, Listings);
    }

    public RealFolders RealFolders { get; } = new();

    public ToolCaches Caches { get; }

    public GeneratedPaths Generated { get; }

    public FolderListings Listings { get; }

    public ObservedInputReader Reader { get; }
}
