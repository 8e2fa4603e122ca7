using Pando.Ecosystems.Common;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Windows;

namespace Pando.Features.Releases;

/// <summary>
/// Fills one project's subfolder of a bundle, which is the folder that a release produces. It copies the outputs of the
/// project's <c>bundle</c> task, and then the extra files that the release set lists, which overwrite them.
/// </summary>
internal sealed class BundleCollector(WorkspaceRoot root, ReleaseSet set, string bundleFolder, string finalFolder)
{
    /// <summary>A longer chain of links to folders is taken to be a cycle.</summary>
    private const int MaxLinkDepth = 8;

    private readonly Dictionary<WorkspacePath, string> _projectsBySubfolder = [];

    /// <summary>The files, links and empty folders below a folder, sorted.</summary>
    public static List<WorkspacePath> ListContents(WorkspaceRoot root, WorkspacePath folder) =>
        [.. Disk.Walk(root, folder, _ => true, includesEmptyFolders: true).Order()];

    /// <param name="task">A bundle task that has passed.</param>
    /// <exception cref="UsageException">The task left no file, or an extra file cannot be put in its place.</exception>
    public void Collect(ProjectTask task)
    {
        var subfolder = new WorkspacePath(ToSafePath(task.Project.Name));
        if (!_projectsBySubfolder.TryAdd(subfolder, task.Project.Name))
        {
            throw new UsageException(
                $"{_projectsBySubfolder[subfolder]} and {task.Project.Name} would share the folder {subfolder} of the "
                    + "bundle. Give one of them another name under 'projects'."
            );
        }

        var target = new WorkspaceRoot(bundleFolder).ToAbsolute(subfolder);
        CopyOutputs(task, target);
        foreach (var extra in set.ExtraFiles)
            CopyExtra(extra, new WorkspaceRoot(target));
    }

    /// <summary>
    /// The project's subfolder. Separators in its name make further subfolders, and a part such as <c>..</c> becomes
    /// <c>_</c>, so that it cannot lead out of the bundle.
    /// </summary>
    private static string ToSafePath(string projectName)
    {
        var parts = projectName.Split('/', '\\', ':').Select(ToSafeName);
        return string.Join('/', parts);
    }

    /// <summary>On Windows <c>aux</c> is a device, and a dot at the end is dropped. <c>_aux_</c> is a folder.</summary>
    private static string ToSafeName(string name)
    {
        if (name.Trim('.') == "")
            return "_";
        return OperatingSystem.IsWindows() && WindowsPath.IsReserved(name) ? $"_{name}_" : name;
    }

    /// <summary>A built-in bundle task fills a folder of its own. Any other declares its outputs.</summary>
    private static GlobSet GetOutputs(ProjectTask task) =>
        task.Definition.Action is BundleAction builtIn ? new GlobSet([Glob.ForPath(builtIn.Folder)], []) : task.Outputs;

    private void CopyOutputs(ProjectTask task, string target)
    {
        bool ShouldSkip(WorkspacePath folder) => folder.Parent == task.Project.Folder && folder.Name is "node_modules";

        var outputs = GetOutputs(task);
        var baseFolder = FindCommonFolder(outputs);
        var matches = GlobSet.Find(root, [outputs], ShouldSkip, asOutputs: true);
        var files = matches.FindAll(file => file != baseFolder && baseFolder.Contains(file));
        if (files.Count == 0)
        {
            var where = task.Outputs.IsEmpty ? "" : $" in {string.Join(", ", task.Definition.Outputs)}";
            throw new UsageException($"{task} left no file to bundle{where}, so nothing is released.");
        }

        foreach (var file in files)
            Copy(file, baseFolder, Path.Join(target, file.RelativeTo(baseFolder)));
    }

    /// <summary>The deepest folder that holds all the patterns. Paths in the bundle are relative to it.</summary>
    private WorkspacePath FindCommonFolder(GlobSet outputs)
    {
        var folders = outputs.Includes.Select(glob => IsFolder(glob.Start) ? glob.Start : glob.Start.Parent).ToList();

        // SelfAndAncestors yields nothing for a path such as "../..", so the folder itself is added.
        var candidates = folders[0].SelfAndAncestors().Prepend(folders[0]);
        return candidates.FirstOrDefault(candidate => folders.TrueForAll(candidate.Contains), WorkspacePath.Root);
    }

    /// <summary>Copies an extra file, or all that is in an extra folder, into a project's subfolder.</summary>
    private void CopyExtra(ExtraFile extra, WorkspaceRoot subfolder)
    {
        var files = IsFolder(extra.Source) ? ListContents(root, extra.Source) : [extra.Source];
        foreach (var file in files)
        {
            var destination = extra.Destination;
            if (file != extra.Source)
                destination = destination.Child(file.RelativeTo(extra.Source));

            Overwrite(file, subfolder, destination);
        }
    }

    /// <param name="file">A file, a link or an empty folder, relative to the workspace.</param>
    /// <param name="subfolder">The project's subfolder of the bundle.</param>
    /// <param name="destination">Where it goes, relative to that subfolder.</param>
    private void Overwrite(WorkspacePath file, WorkspaceRoot subfolder, WorkspacePath destination)
    {
        bool IsBlocked(WorkspacePath folder) =>
            FileStamp.Read(subfolder.ToAbsolute(folder)).Kind is not (FileKind.Folder or FileKind.Missing);

        if (destination.Parent.SelfAndAncestors().Any(IsBlocked))
        {
            throw new UsageException(
                $"{file} cannot be laid at {destination}: a link or a file stands where its folder should be."
            );
        }

        // A folder merges with what is there already, whereas a file replaces it.
        var target = subfolder.ToAbsolute(destination);
        if (!IsFolder(file))
            FileChanges.Delete(target);

        // With the file as its own base, no link stays inside, so a link is always replaced by its target.
        Copy(file, baseFolder: file, target);
    }

    /// <summary>
    /// Copies a file, a link or an empty folder. A link that leads out of the base folder would be broken once the
    /// bundle is unpacked, so its target is copied in its place. So is that of a link that Windows refuses to create.
    /// </summary>
    private void Copy(WorkspacePath source, WorkspacePath baseFolder, string target, int linkDepth = 0)
    {
        var sourcePath = root.ToAbsolute(source);
        var isLink = FileStamp.Read(sourcePath).Kind == FileKind.Link;
        Disk.CreateFolder(Path.GetDirectoryName(target)!);

        if (isLink && StaysInside(source, baseFolder) && Links.TryCopy(root, source, target, GetFinalPath(target)))
            return;

        if (!Directory.Exists(sourcePath))
            File.Copy(sourcePath, target);
        else if (isLink)
            CopyLinkedFolder(source, target, linkDepth);
        else
            Directory.CreateDirectory(target);
    }

    private string GetFinalPath(string path) => Path.Join(finalFolder, Path.GetRelativePath(bundleFolder, path));

    private bool StaysInside(WorkspacePath link, WorkspacePath baseFolder)
    {
        if (link == baseFolder)
            return false;

        var linkTarget = root.ReadLinkTarget(link);
        return !Path.IsPathRooted(linkTarget) && baseFolder.Contains(link.Parent.Join(linkTarget));
    }

    private void CopyLinkedFolder(WorkspacePath link, string target, int linkDepth)
    {
        if (linkDepth >= MaxLinkDepth)
            throw new IOException($"the link {link} leads round in a circle.");

        var folder = root.ToRelative(Disk.GetRealPath(root.ToAbsolute(link)));
        foreach (var file in ListContents(root, folder))
            Copy(file, folder, Path.Join(target, file.RelativeTo(folder)), linkDepth + 1);
    }

    /// <summary>True for a link to a folder too.</summary>
    private bool IsFolder(WorkspacePath path) => Directory.Exists(root.ToAbsolute(path));
}
