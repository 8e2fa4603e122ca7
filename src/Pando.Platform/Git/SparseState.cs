using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>
/// Says which projects and files are missing from the workspace. <c>pando focus</c> leaves projects out in two ways: it
/// makes the git checkout sparse or, with <c>--copy</c>, copies only some projects to another folder.
/// </summary>
/// <remarks>
/// An absent project's name cannot be read from its manifest, which is missing too. So each is recorded as a comment in
/// git's sparse-checkout file, where it lasts exactly as long as that file's patterns do.
/// </remarks>
internal sealed class SparseState
{
    /// <summary>The file that holds the comments in a copy, which has no git repository.</summary>
    public const string FileName = "pando.focus";

    private const string Heading = "# pando focus, version 1: the projects that are left out";

    private readonly FileListing _listing;
    private readonly bool _isCopy;

    private SparseState(FileListing listing, bool isCopy, Dictionary<WorkspacePath, AbsentProject> absentProjects)
    {
        _listing = listing;
        _isCopy = isCopy;
        AbsentProjects = absentProjects;
    }

    /// <summary>Whether this is a sparse checkout or a partial copy.</summary>
    public bool IsSparse => _isCopy || _listing.Absent.Count > 0;

    /// <summary>The projects that the comments name, by <see cref="AbsentProject.Path"/>.</summary>
    public Dictionary<WorkspacePath, AbsentProject> AbsentProjects { get; }

    public static SparseState Read(WorkspaceRoot root, GitRepository? git, FileListing listing)
    {
        var focusFile = new WorkspacePath(FileName);
        var isCopy = listing.Contains(focusFile);

        string? text = null;
        if (isCopy)
            text = root.TryReadText(focusFile);
        else if (listing.Absent.Count > 0)
            text = git?.ReadSparsePatterns();

        return new SparseState(listing, isCopy, ParseComments(text ?? ""));
    }

    /// <summary>The comment lines that record the given projects.</summary>
    public static IEnumerable<string> FormatComments(IEnumerable<AbsentProject> projects) =>
        projects.Select(FormatComment).Prepend(Heading);

    /// <summary>Reads what <see cref="FormatComments"/> wrote, and ignores all other lines.</summary>
    public static Dictionary<WorkspacePath, AbsentProject> ParseComments(string text)
    {
        var projects = new Dictionary<WorkspacePath, AbsentProject>();
        if (!text.Contains(Heading, StringComparison.Ordinal))
            return projects;

        foreach (var line in text.Split('\n'))
        {
            if (line.TrimEnd('\r').Split('\t') is not ["#", var escapedPath, var kind, var escapedName, _])
                continue;

            var path = new WorkspacePath(Uri.UnescapeDataString(escapedPath));
            projects[path] = new AbsentProject(path, kind, Uri.UnescapeDataString(escapedName));
        }

        return projects;
    }

    /// <summary>Whether something that belongs at or under the path was left out.</summary>
    public bool HasAbsentFiles(WorkspacePath path)
    {
        if (_isCopy)
            return AbsentProjects.Keys.Any(path.Contains);

        var absentFiles = _listing.Absent;
        if (absentFiles.Count == 0)
            return false;
        return absentFiles.Contains(path) || _listing.GetFilesUnder(path).ToArray().Any(absentFiles.Contains);
    }

    /// <summary>
    /// Whether a project was left out. A few of its files may still be there, if its toolchain or another project
    /// needs them.
    /// </summary>
    public bool IsProjectAbsent(WorkspacePath manifest, WorkspacePath folder) =>
        AbsentProjects.ContainsKey(manifest) && HasAbsentFiles(folder);

    /// <summary>
    /// A <c>#</c>, the path, the kind, the name and a dot, with tabs between them. The dot protects empty fields, since
    /// git trims white space from the end of a line.
    /// </summary>
    private static string FormatComment(AbsentProject project) =>
        $"#\t{Escape(project.Path.Value)}\t{project.Kind}\t{Escape(project.Name)}\t.";

    /// <summary>Percent-encodes the control characters, which include tabs and line breaks.</summary>
    private static string Escape(string text) =>
        string.Concat(text.Select(character => character is '%' or < ' ' ? $"%{(int)character:X2}" : $"{character}"));
}
