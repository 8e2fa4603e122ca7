using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>A project that a narrowed tree leaves out, as it was known when the tree was narrowed.</summary>
/// <param name="Place">Its manifest, or its folder if it has none.</param>
/// <param name="Kind">Empty for a manifest that is no project.</param>
/// <param name="Name">What it was called.</param>
internal sealed record AbsentProject(WorkspacePath Place, string Kind, string Name);

/// <summary>
/// What a sparse checkout, or a narrowed copy, lacks. The projects' names cannot be read from manifests that are not there,
/// so they are kept as comments among git's patterns, where they last exactly as long as the patterns do.
/// </summary>
internal sealed class SparseState
{
    /// <summary>Holds the same comments in a copy, which has no git.</summary>
    public const string FileName = "pando.focus";

    private const string Heading = "# pando focus, version 1: the projects that are left out";
    private const string Lead = "#\t";

    private readonly FileListing _listing;
    private readonly bool _isCopy;

    public SparseState(WorkspaceRoot root, GitRepository? git, FileListing listing)
    {
        (_listing, _isCopy) = (listing, listing.Contains(new(FileName)));
        var text =
            _isCopy ? TextFile.TryRead(root.Absolute(new(FileName)))
            : listing.Absent.Count > 0 ? git?.SparsePatterns()
            : null;
        foreach (var line in text?.Contains(Heading, StringComparison.Ordinal) == true ? text.Split('\n') : [])
        {
            if (line.TrimEnd('\r').Split('\t') is ["#", var place, var kind, var name, _])
            {
                Recorded[new(Uri.UnescapeDataString(place))] = new(
                    new(Uri.UnescapeDataString(place)),
                    kind,
                    Uri.UnescapeDataString(name)
                );
            }
        }
    }

    public bool IsNarrowed => _isCopy || _listing.Absent.Count > 0;

    public Dictionary<WorkspacePath, AbsentProject> Recorded { get; } = [];

    /// <summary>Each line ends in a mark, since git trims them.</summary>
    public static IEnumerable<string> Comments(IEnumerable<AbsentProject> projects) =>
        projects
            .Select(project => $"{Lead}{Escape(project.Place.Value)}\t{project.Kind}\t{Escape(project.Name)}\t.")
            .Prepend(Heading);

    /// <summary>Whether something that belongs at or under the path is not there.</summary>
    public bool Lacks(WorkspacePath path) =>
        _isCopy
            ? Recorded.Keys.Any(path.Holds)
            : _listing.Absent.Count > 0
                && (_listing.Absent.Contains(path) || _listing.Under(path).ToArray().Any(_listing.Absent.Contains));

    /// <summary>Whether a project was left out, though its toolchain or another project needs a few of its files.</summary>
    public bool LeavesOut(WorkspacePath place, WorkspacePath folder) => Recorded.ContainsKey(place) && Lacks(folder);

    private static string Escape(string text) =>
        string.Concat(text.Select(letter => letter is '%' or < ' ' ? $"%{(int)letter:X2}" : $"{letter}"));
}
