using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Reporting.Terminal;

namespace Pando.Reporting;

/// <summary>The folders that hold projects, as a tree. A folder with no project and only one way on is joined to the next.</summary>
internal sealed record FolderTree(WorkspacePath Path, string Name, List<Project> Projects, List<FolderTree> Children)
{
    public static FolderTree Of(IReadOnlyCollection<Project> projects) => Build(WorkspacePath.Root, ".", projects);

    public IEnumerable<string> Lines(
        Palette colours,
        bool ascii,
        Func<Project, string> describe,
        string lead = "",
        string indent = ""
    )
    {
        var (branch, last, trunk) = GraphReport.Branches(ascii);
        yield return (
            colours.Dim(lead) + Palette.Printable(Name + "/") + "  " + string.Join("; ", Projects.Select(describe))
        ).TrimEnd();
        foreach (var child in Children)
        {
            var isLast = ReferenceEquals(child, Children[^1]);
            foreach (
                var line in child.Lines(
                    colours,
                    ascii,
                    describe,
                    indent + (isLast ? last : branch),
                    indent + (isLast ? "    " : trunk)
                )
            )
            {
                yield return line;
            }
        }
    }

    /// <summary>Each project's line, inside a group for each folder that holds more than one.</summary>
    public IEnumerable<string> Nested(Func<Project, string> line, Func<FolderTree, string> open, string close)
    {
        var inner = Projects.Select(line).Concat(Children.SelectMany(child => child.Nested(line, open, close)));
        return Path.IsRoot || (Children.Count == 0 && Projects.Count == 1)
            ? inner
            : ["  " + open(this), .. inner.Select(text => "  " + text), "  " + close];
    }

    private static FolderTree Build(WorkspacePath folder, string name, IEnumerable<Project> projects)
    {
        var below = projects.ToLookup(project => project.Folder.Below(folder).ToString().Split('/')[0]);
        List<FolderTree> children =
        [
            .. below
                .Where(group => group.Key != "")
                .OrderBy(group => group.Key, StringComparer.Ordinal)
                .Select(group => Build(folder.Child(group.Key), group.Key, group)),
        ];
        return !folder.IsRoot && !below.Contains("") && children is [var only]
            ? only with
            {
                Name = $"{name}/{only.Name}",
            }
            : new(folder, name, [.. below[""]], children);
    }
}
