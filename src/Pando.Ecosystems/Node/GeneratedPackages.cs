using Pando.Ecosystems.Commands;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node;

/// <summary>Finds what a generator such as Prisma's has written beside the installed packages.</summary>
internal sealed class GeneratedPackages(WorkspaceRoot root)
{
    private const string Packages = ProgramPackages.Folder;

    /// <summary>Where a package manager keeps every package, each beside a <c>node_modules</c> of its own.</summary>
    private static readonly string[] Stores = [".pnpm", ".store", ".bun"];

    /// <summary>Those among the packages that are installed above a project's folder.</summary>
    public List<WorkspacePath> FindAbove(WorkspacePath project)
    {
        var files = new List<WorkspacePath>();
        foreach (var folder in project.AndAbove().Skip(1))
            AddGenerated(folder.Child(Packages), files);
        return files;
    }

    /// <summary>No package's name starts with a dot. Looking through the packages would take seconds.</summary>
    private void AddGenerated(WorkspacePath packages, List<WorkspacePath> files)
    {
        foreach (var entry in HiddenEntries(packages))
        {
            if (Stores.Contains(entry.Name.ToString()))
            {
                foreach (var (name, _) in Disk.List(root.Absolute(entry)).Where(stored => stored.IsFolder))
                    AddGenerated(entry.Child(name).Child(Packages), files);
            }
            else if (FileStamp.Of(root.Absolute(entry)).Kind == FileKind.Folder)
            {
                files.AddRange(Disk.Walk(root, entry, _ => true));
            }
            else
            {
                files.Add(entry);
            }
        }
    }

    private List<WorkspacePath> HiddenEntries(WorkspacePath folder)
    {
        string[] entries = [];
        var absolute = root.Absolute(folder);
        if (Directory.Exists(absolute))
            Disk.Try(() => entries = Directory.GetFileSystemEntries(absolute, ".*"));
        return [.. entries.Select(root.Relative)];
    }
}
