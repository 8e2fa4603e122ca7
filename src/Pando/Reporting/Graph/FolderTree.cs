using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Reporting.Graph;

/// <summary>
/// The folders that hold projects, as a tree. A folder with no project and only one subfolder is joined to that one,
/// and the node then has a name such as <c>src/libs</c>.
/// </summary>
internal sealed record FolderTree(WorkspacePath Path, string Name, List<Project> Projects, List<FolderTree> Children)
{
    public static FolderTree Build(IReadOnlyCollection<Project> projects) => Build(WorkspacePath.Root, ".", projects);

    /// <summary>Each project's line, inside a group for each folder that holds more than one project.</summary>
    public IEnumerable<string> FormatGroups(
        Func<Project, string> formatNode,
        Func<FolderTree, string> startGroup,
        string endGroup
    )
    {
        var ofChildren = Children.SelectMany(child => child.FormatGroups(formatNode, startGroup, endGroup));
        var lines = Projects.Select(formatNode).Concat(ofChildren);

        var holdsOneProject = Children.Count == 0 && Projects.Count == 1;
        if (Path.IsRoot || holdsOneProject)
            return lines;
        return lines.Prepend(startGroup(this)).Append(endGroup).Select(line => "  " + line);
    }

    private static FolderTree Build(WorkspacePath folder, string name, IEnumerable<Project> projects)
    {
        // The projects of the folder itself are under the empty name.
        var bySubfolder = projects.ToLookup(project => project.Folder.RelativeTo(folder).ToString().Split('/')[0]);
        var ownProjects = bySubfolder[""].ToList();
        var children = bySubfolder
            .Where(group => group.Key != "")
            .OrderBy(group => group.Key, StringComparer.Ordinal)
            .Select(group => Build(folder.Child(group.Key), group.Key, group))
            .ToList();

        if (!folder.IsRoot && ownProjects.Count == 0 && children.Count == 1)
            return children[0] with { Name = $"{name}/{children[0].Name}" };
        return new FolderTree(folder, name, ownProjects, children);
    }
}
