using System.Text.Json;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Engine.Workspaces;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Focus;

/// <summary>What <c>focus</c> writes in place of narrowing the work tree: a solution filter, or a copy.</summary>
internal sealed class FocusExports(Workspace workspace, FocusSet footprint)
{
    private WorkspaceRoot Root => workspace.Checkout.Root;

    /// <summary>A filter of the first solution that has all the .NET projects.</summary>
    /// <param name="file">Its full path.</param>
    /// <param name="named">The solutions to choose from. With none, the workspace's, from the top down.</param>
    /// <exception cref="UsageException">There is none.</exception>
    public Action<Utf8JsonWriter> Filter(string file, IEnumerable<string> named)
    {
        var projects = footprint
            .Projects.Where(project => project.Kind == "dotnet")
            .Select(project => Root.Absolute(project.Manifest!.Value))
            .Order(StringComparer.Ordinal)
            .ToList();
        if (projects.Count == 0)
            throw new UsageException("a solution filter holds .NET projects, and none is selected.");

        var solutions = named
            .Select(Disk.RealPath)
            .Concat(
                workspace.Checkout.Sources.Listing.Files.OrderBy(path => path.Value.Count('/')).Select(Root.Absolute)
            )
            .Where(path => SolutionFiles.IsWhole(path) && File.Exists(path))
            .Select(path => (Path: path, Members: SolutionFiles.ProjectsIn(path)))
            .ToList();
        List<string> Lacking(List<string> members) => [.. projects.Except(members, StringComparer.OrdinalIgnoreCase)];
        if (solutions.Count == 0)
        {
            throw new UsageException(
                "a solution filter needs a solution, and this workspace has none. Make one with 'dotnet new sln' and 'dotnet sln add'."
            );
        }
        var (solution, members) = solutions.MinBy(candidate => Lacking(candidate.Members).Count);
        if (Lacking(members) is [var missing, ..])
        {
            throw new UsageException(
                $"no solution has all these projects: {Root.Relative(solution)} lacks {Root.Relative(missing)}. Add it with 'dotnet sln add'."
            );
        }

        static string From(string file, string path) =>
            Path.GetRelativePath(Path.GetDirectoryName(file)!, path).Replace('/', '\\');
        return json =>
        {
            json.WriteStartObject();
            json.WriteStartObject("solution");
            json.WriteString("path", From(file, solution));
            json.WriteTexts(
                "projects",
                members.Intersect(projects, StringComparer.OrdinalIgnoreCase).Select(project => From(solution, project))
            );
            json.WriteEndObject();
            json.WriteEndObject();
        };
    }

    /// <summary>Copies the files as they are now, all or none. Returns how many.</summary>
    /// <exception cref="UsageException">The folder has something in it.</exception>
    public int CopyTo(string folder)
    {
        if (File.Exists(folder) || Disk.List(folder).Count > 0)
        {
            throw new UsageException(
                $"{folder} is not empty, and --copy never overwrites. Name a new folder, or delete that one."
            );
        }

        if (
            footprint.Files.Where(workspace.Checkout.Sources.Listing.Absent.Contains).Order().ToList()
            is [var absent, ..]
        )
        {
            throw new UsageException(
                $"{absent} is absent from this narrowed checkout, and the copy needs it. Run 'pando focus' with this selection first."
            );
        }
        if (
            Root.Relative(folder) is { IsOutside: false } inside
            && !workspace.Checkout.Sources.IsIgnored(inside, isFolder: true)
        )
        {
            workspace.Checkout.Notices.Warn(
                $"git does not ignore {inside}, so the projects of the copy will count as this workspace's too."
            );
        }

        // A workspace that reads files above itself is copied with them, from the top of its repository.
        var files = footprint
            .Files.Select(Root.Absolute)
            .Where(file => FileStamp.Of(file).Kind is FileKind.File or FileKind.Executable or FileKind.Link)
            .ToList();
        var start =
            workspace.Checkout.Git is { } git
            && footprint
                .Projects.Select(workspace.Inputs.Of)
                .Any(inputs => footprint.Files.Any(file => file.IsOutside && inputs.Reaches(file)))
                ? git.Top
                : Root.Folder;
        files.RemoveAll(file => new WorkspaceRoot(start).Relative(file).IsOutside);

        var (staging, left) = (Disk.TemporaryName(folder), footprint.LeftOut);
        var gone = left.Select(project => Root.Absolute(project.Place)).ToHashSet(StringComparer.OrdinalIgnoreCase);
        try
        {
            foreach (var file in files)
            {
                Copy(file, Path.Join(staging, Path.GetRelativePath(start, file)), project =>
                    gone.Contains(project) || !footprint.Files.Contains(Root.Relative(project))
                );
            }
            var home = Directory.CreateDirectory(Path.Join(staging, Path.GetRelativePath(start, Root.Folder))).FullName;
            File.WriteAllLines(Path.Join(home, SparseState.FileName), SparseState.Comments(left));
            Disk.Delete(folder);
            Directory.Move(staging, folder);
            return files.Count;
        }
        finally
        {
            Disk.Try(() => Directory.Delete(staging, recursive: true));
        }
    }

    /// <summary>dotnet refuses a solution that names a project which is not there.</summary>
    private static void Copy(string from, string to, Func<string, bool> isGone)
    {
        Disk.CreateFolder(Path.GetDirectoryName(to)!);
        if (FileStamp.Of(from).Kind == FileKind.Link)
        {
            File.CreateSymbolicLink(to, Disk.LinkTarget(from));
        }
        else if (SolutionFiles.IsWhole(from))
        {
            SolutionFiles.CopyWithout(from, to, isGone);
        }
        else if (
            !from.EndsWith(".slnf", StringComparison.OrdinalIgnoreCase)
            || !SolutionFiles.ProjectsIn(from).Exists(project => isGone(project))
        )
        {
            File.Copy(from, to);
        }
    }
}
