using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>Another path at which a change to a file shows.</summary>
internal sealed record IndirectChange(WorkspacePath Path, WorkspacePath File);

/// <summary>The paths that changed though git does not name them.</summary>
internal sealed class HiddenChanges
{
    public HiddenChanges(Checkout checkout, IReadOnlyList<WorkspacePath> changed)
    {
        var root = checkout.Root;
        foreach (var link in changed.Count == 0 ? [] : checkout.Sources.Listing.Links)
        {
            WorkspacePath[] targets =
            [
                root.Resolve(link.Parent, Disk.LinkTarget(root.Absolute(link))),
                root.Relative(Disk.RealPath(root.Absolute(link))),
            ];
            foreach (var target in targets.Distinct().Where(target => !target.Holds(link)))
            {
                ThroughLinks.AddRange(
                    changed
                        .Where(target.Holds)
                        .Select(file => new IndirectChange(
                            file == target ? link : link.Child(file.Below(target)),
                            file
                        ))
                );
            }
        }

        GoneFolders =
        [
            .. changed
                .DistinctBy(file => file.Parent)
                .SelectMany(file => file.Parent.AndAbove().Select(folder => new IndirectChange(folder, file)))
                .DistinctBy(alias => alias.Path)
                .Where(alias => !root.IsFolder(alias.Path) && !checkout.Sparse.Lacks(alias.Path)),
        ];
        Submodules =
        [
            .. changed.Where(path =>
                !checkout.Sources.Listing.Contains(path) && root.GetStamp(path).Kind == FileKind.Folder
            ),
        ];
    }

    /// <summary>Changed files, as they are reached through symbolic links.</summary>
    public List<IndirectChange> ThroughLinks { get; } = [];

    /// <summary>Folders that went with their last file.</summary>
    public List<IndirectChange> GoneFolders { get; }

    /// <summary>Submodules that changed. Some of their files, or all, may not be here to look at.</summary>
    public List<WorkspacePath> Submodules { get; }
}
