using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Changes;

/// <summary>A path that counts as changed because another file changed.</summary>
/// <param name="Path">The path that git does not name.</param>
/// <param name="ChangedFile">The file that git does name.</param>
internal sealed record IndirectChange(WorkspacePath Path, WorkspacePath ChangedFile);

/// <summary>The paths that changed although git does not name them.</summary>
/// <param name="ThroughLinks">The changed files, at the paths where symbolic links show them.</param>
/// <param name="DeletedFolders">The folders that disappeared with their last file.</param>
/// <param name="Submodules">The submodules that changed. Their files may not be checked out.</param>
internal sealed record IndirectChanges(
    List<IndirectChange> ThroughLinks,
    List<IndirectChange> DeletedFolders,
    List<WorkspacePath> Submodules
)
{
    public static IndirectChanges Find(Checkout checkout, IReadOnlyList<WorkspacePath> changedFiles) =>
        new(
            FindThroughLinks(checkout, changedFiles),
            FindDeletedFolders(checkout, changedFiles),
            [.. changedFiles.Where(path => IsSubmodule(checkout, path))]
        );

    private static List<IndirectChange> FindThroughLinks(Checkout checkout, IReadOnlyList<WorkspacePath> changedFiles)
    {
        var changes = new List<IndirectChange>();
        if (changedFiles.Count == 0)
            return changes;

        foreach (var link in checkout.Sources.Listing.Links)
        {
            foreach (var target in ResolveTargets(checkout.Root, link))
            {
                foreach (var file in changedFiles.Where(target.Contains))
                {
                    var pathThroughLink = file == target ? link : link.Child(file.RelativeTo(target));
                    changes.Add(new IndirectChange(pathThroughLink, file));
                }
            }
        }

        return changes;
    }

    /// <summary>
    /// Finds what a link points at, and what lies at the end of a chain of links. A target that is a folder containing
    /// the link itself is left out.
    /// </summary>
    private static IEnumerable<WorkspacePath> ResolveTargets(WorkspaceRoot root, WorkspacePath link)
    {
        var directTarget = root.Resolve(link.Parent, Links.ReadTarget(root.ToAbsolute(link)));
        var finalTarget = root.ToRelative(Disk.GetRealPath(root.ToAbsolute(link)));
        return new[] { directTarget, finalTarget }.Distinct().Where(target => !target.Contains(link));
    }

    private static List<IndirectChange> FindDeletedFolders(Checkout checkout, IReadOnlyList<WorkspacePath> changedFiles)
    {
        var foldersAboveChanges = changedFiles
            .DistinctBy(file => file.Parent)
            .SelectMany(file => file.Parent.SelfAndAncestors().Select(folder => new IndirectChange(folder, file)))
            .DistinctBy(change => change.Path);

        // A folder that a sparse checkout leaves out is missing, but was not deleted.
        bool IsDeleted(WorkspacePath folder) =>
            !checkout.Root.IsFolder(folder) && !checkout.Sparse.HasAbsentFiles(folder);
        return [.. foldersAboveChanges.Where(change => IsDeleted(change.Path))];
    }

    /// <summary>A submodule is the only kind of folder that git reports as a change.</summary>
    private static bool IsSubmodule(Checkout checkout, WorkspacePath path) =>
        !checkout.Sources.Listing.Contains(path) && checkout.Root.GetStamp(path).Kind == FileKind.Folder;
}
