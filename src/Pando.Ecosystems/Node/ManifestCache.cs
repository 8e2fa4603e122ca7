using System.Collections.Concurrent;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>Reads each manifest once. Several threads may use it at the same time.</summary>
internal sealed class ManifestCache(Checkout checkout)
{
    private readonly ConcurrentDictionary<WorkspacePath, PackageJson> _manifests = new();

    /// <summary>The manifests that have been read so far.</summary>
    public IEnumerable<WorkspacePath> LoadedPaths => _manifests.Keys;

    /// <summary>Returns a manifest. A missing or invalid file gives one whose <c>Problem</c> is set.</summary>
    public PackageJson Read(WorkspacePath path) =>
        _manifests.GetOrAdd(path, _ => new PackageJson(path, checkout.Root.TryRead(path) ?? []));

    /// <summary>Returns a manifest if it has been read already, and otherwise null.</summary>
    public PackageJson? FindLoaded(WorkspacePath path) => _manifests.GetValueOrDefault(path);

    /// <summary>Finds a folder's manifest. Where there are several formats, it is the one that pnpm takes.</summary>
    public WorkspacePath? FindManifestIn(WorkspacePath folder)
    {
        foreach (var name in ManifestFormats.FileNames)
        {
            var file = folder.Child(name);
            if (!checkout.Sources.Listing.Contains(file))
                continue;

            // git still lists a file that has been deleted from the work tree.
            if (_manifests.ContainsKey(file) || File.Exists(checkout.Root.ToAbsolute(file)))
                return file;
        }

        return null;
    }
}
