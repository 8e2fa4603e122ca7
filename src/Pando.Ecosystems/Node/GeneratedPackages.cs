using Pando.Ecosystems.Commands;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>
/// Finds the files that a code generator has written beside the installed packages, such as those in
/// <c>node_modules/.prisma</c>. Only entries whose names start with a dot are searched, because no package has such a
/// name. Looking inside the packages would take seconds.
/// </summary>
internal sealed class GeneratedPackages(WorkspaceRoot root)
{
    private const string NodeModules = ProgramPackages.NodeModules;

    /// <summary>In these folders, a package manager gives each package a <c>node_modules</c> of its own.</summary>
    private static readonly string[] StoreNames = [".pnpm", ".store", ".bun"];

    /// <summary>Searches the <c>node_modules</c> of each folder above a project's own.</summary>
    public List<WorkspacePath> FindAbove(WorkspacePath projectFolder)
    {
        var files = new List<WorkspacePath>();
        foreach (var folder in projectFolder.SelfAndAncestors().Skip(1))
            AddGeneratedFiles(folder.Child(NodeModules), files);
        return files;
    }

    private void AddGeneratedFiles(WorkspacePath nodeModules, List<WorkspacePath> files)
    {
        foreach (var entry in ListHiddenEntries(nodeModules))
        {
            if (StoreNames.Contains(entry.Name.ToString()))
                AddGeneratedFilesInStore(entry, files);
            else if (FileStamp.Read(root.ToAbsolute(entry)).Kind == FileKind.Folder)
                files.AddRange(Disk.Walk(root, entry, shouldEnter: _ => true));
            else
                files.Add(entry);
        }
    }

    private void AddGeneratedFilesInStore(WorkspacePath store, List<WorkspacePath> files)
    {
        foreach (var (name, isFolder) in Disk.List(root.ToAbsolute(store)))
        {
            if (isFolder)
                AddGeneratedFiles(store.Child(name).Child(NodeModules), files);
        }
    }

    /// <summary>Lists the entries whose names start with a dot. A missing or unreadable folder has none.</summary>
    private List<WorkspacePath> ListHiddenEntries(WorkspacePath folder)
    {
        var fullPath = root.ToAbsolute(folder);
        if (!Directory.Exists(fullPath))
            return [];

        try
        {
            return [.. Directory.GetFileSystemEntries(fullPath, ".*").Select(root.ToRelative)];
        }
        catch (Exception error) when (Disk.IsFailure(error))
        {
            return [];
        }
    }
}
