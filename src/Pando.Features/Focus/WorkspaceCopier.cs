using Pando.Ecosystems.DotNet.Solutions;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Focus;

/// <summary>Copies the files of a <see cref="FocusSet"/> to a new folder, where they build by themselves.</summary>
internal sealed class WorkspaceCopier(Workspace workspace, FocusSet focus)
{
    private Checkout Checkout => workspace.Checkout;

    private WorkspaceRoot Root => Checkout.Root;

    /// <summary>Copies the files as they are on disk, either all of them or none. Returns how many.</summary>
    /// <exception cref="UsageException">The folder is not empty, or a file is not checked out.</exception>
    public int CopyTo(string folder)
    {
        RejectNonEmptyFolder(folder);
        RejectAbsentFiles();
        WarnIfCopyWouldBeSource(folder);

        var source = new WorkspaceRoot(ChooseSourceFolder());
        var files = focus.Files.Select(Root.ToAbsolute).Where(IsFileOrLink).ToList();

        // A kept file outside the source folder, such as a setting above the workspace, has no place in the copy.
        files.RemoveAll(file => source.ToRelative(file).IsOutside);

        var staging = Disk.CreateTemporaryPath(folder);
        try
        {
            WriteCopy(files, source, staging, finalFolder: folder);

            // If the folder exists it is empty, but a move cannot replace it.
            FileChanges.Delete(folder);
            FileChanges.MoveFolder(staging, folder);
            return files.Count;
        }
        finally
        {
            FileChanges.TryDeleteAll(staging);
        }
    }

    private static void RejectNonEmptyFolder(string folder)
    {
        if (File.Exists(folder) || Disk.List(folder).Count > 0)
        {
            throw new UsageException(
                $"{folder} is not empty, and --copy never overwrites. Name a new folder, or delete that one."
            );
        }
    }

    private static bool IsFileOrLink(string path) =>
        FileStamp.Read(path).Kind is FileKind.File or FileKind.Executable or FileKind.Link;

    /// <summary>
    /// dotnet refuses a solution that names a missing project. So a solution is copied without those that are left out,
    /// and a solution filter that names one is not copied.
    /// </summary>
    private static void CopyFile(string source, string target, Func<string, bool> isProjectLeftOut)
    {
        if (SolutionFiles.IsSolution(source))
            SolutionFiles.CopyWithoutProjects(source, target, isProjectLeftOut);
        else if (!SolutionFiles.IsFilter(source) || !SolutionFiles.ReadProjectPaths(source).Any(isProjectLeftOut))
            File.Copy(source, target);
    }

    /// <summary>Where Windows refuses a link to a file, the copy gets the file's content.</summary>
    private static void CopyLink(WorkspaceRoot source, string link, string target, string finalPath)
    {
        var original = source.ToRelative(link);
        if (Directory.Exists(link))
            Links.Create(target, source.ReadLinkTarget(original), isFolder: true, finalPath);
        else if (!Links.TryCopy(source, original, target, finalPath))
            File.Copy(link, target);
    }

    private void RejectAbsentFiles()
    {
        var absentFiles = focus.Files.Where(Checkout.Sources.Listing.Absent.Contains).Order().ToList();
        if (absentFiles.Count == 0)
            return;

        throw new UsageException(
            $"{absentFiles[0]} is absent from this narrowed checkout, and the copy needs it. "
                + "Run 'pando focus' with this selection first."
        );
    }

    private void WarnIfCopyWouldBeSource(string folder)
    {
        var path = Root.ToRelative(folder);
        if (path.IsOutside || Checkout.Sources.IsIgnored(path, isFolder: true))
            return;

        Checkout.Notices.Warn(
            $"git does not ignore {path}, so the projects of the copy will count as this workspace's too."
        );
    }

    /// <summary>
    /// The folder that becomes the top of the copy: the workspace's, or the repository's if a kept project reads files
    /// outside the workspace.
    /// </summary>
    private string ChooseSourceFolder()
    {
        bool ReadsOutside(TaskInputs inputs) => focus.Files.Any(file => file.IsOutside && inputs.Matches(file));

        if (Checkout.Git is { } git && focus.Projects.Select(workspace.Inputs.GetProjectInputs).Any(ReadsOutside))
            return git.Top;

        return Root.Folder;
    }

    private void WriteCopy(List<string> files, WorkspaceRoot source, string targetFolder, string finalFolder)
    {
        var leftOut = focus.ListLeftOutProjects();
        var leftOutPaths = leftOut
            .Select(project => Root.ToAbsolute(project.Path))
            .ToHashSet(StringComparer.OrdinalIgnoreCase);

        string GetPathIn(string folder, string path) => new WorkspaceRoot(folder).ToAbsolute(source.ToRelative(path));

        // A solution may also name a project file that pando does not know as a project, and that is not copied.
        bool IsLeftOut(string projectFile) =>
            leftOutPaths.Contains(projectFile) || !focus.Files.Contains(Root.ToRelative(projectFile));

        foreach (var file in files)
        {
            var target = GetPathIn(targetFolder, file);
            Disk.CreateFolder(Path.GetDirectoryName(target)!);
            if (FileStamp.Read(file).Kind == FileKind.Link)
                CopyLink(source, file, target, GetPathIn(finalFolder, file));
            else
                CopyFile(file, target, IsLeftOut);
        }

        // This file tells pando in the copy which projects are absent, as the sparse patterns do in a checkout.
        var copiedWorkspace = Directory.CreateDirectory(GetPathIn(targetFolder, Root.Folder)).FullName;
        var lines = SparseState.FormatComments(leftOut).Select(line => line + "\n");
        File.WriteAllText(Path.Join(copiedWorkspace, SparseState.FileName), string.Concat(lines));
    }
}
