using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>
/// Finds the manifests, settings files and sources of an ecosystem whose manifests all have one name, such as
/// <c>go.mod</c>. The <c>Match</c> methods list no files. They return patterns, for use as a task's inputs.
/// </summary>
internal sealed class FileFinder(Checkout checkout, string manifestName)
{
    /// <summary>Folders that a toolchain fills, each with the file that shows the toolchain to be in use.</summary>
    private static readonly (string Name, string MarkerFile)[] ToolFolders =
    [
        ("target", "Cargo.toml"),
        ("_build", "mix.exs"),
        ("deps", "mix.exs"),
        (".venv", ".venv/pyvenv.cfg"),
    ];

    public WorkspaceRoot Root => checkout.Root;

    public bool IsManifest(ReadOnlySpan<char> fileName) => fileName.Equals(manifestName, PathCase.Comparison);

    /// <summary>The path of the folder's manifest, whether it exists or not.</summary>
    public WorkspacePath GetManifest(WorkspacePath folder) => folder.Child(manifestName);

    public bool HasManifest(WorkspacePath folder) => IsSource(GetManifest(folder));

    /// <summary>Whether the file is among the workspace's sources. A file that git ignores is not.</summary>
    public bool IsSource(WorkspacePath file) => checkout.Sources.Listing.Contains(file);

    /// <summary>Whether the path is a file on disk, or a link to one.</summary>
    public bool IsFile(WorkspacePath path) => Root.GetTargetStamp(path).IsFile;

    /// <summary>
    /// The folder and those above it, up to the top of the git repository, which may be above the workspace's root.
    /// </summary>
    public IEnumerable<WorkspacePath> WalkUp(WorkspacePath folder)
    {
        var top = checkout.RepositoryRoot.Folder;
        var current = Root.ToAbsolute(folder);
        while (current is not null)
        {
            yield return Root.ToRelative(current);
            current = current.Equals(top, PathCase.Comparison) ? null : Path.GetDirectoryName(current);
        }
    }

    /// <summary>Each path where a tool would look for these files, from the folder upwards.</summary>
    public IEnumerable<WorkspacePath> GetSearchPaths(WorkspacePath folder, string[] names) =>
        WalkUp(folder).SelectMany(ancestor => names.Select(name => ancestor.Child(name)));

    /// <summary>
    /// Matches the sources with these extensions under a project's folder. That includes those in a nested project of
    /// another kind, and leaves out those in a nested project of this kind.
    /// </summary>
    /// <param name="folder">The project's folder.</param>
    /// <param name="search">Says where the other manifests are.</param>
    /// <param name="extensions">A part of a glob, such as <c>rs</c> or <c>{py,pyi}</c>.</param>
    public FileGroup MatchSources(WorkspacePath folder, DiscoveryRequest search, string extensions)
    {
        Glob[] includes = [.. Glob.Parse(folder, $"**/*.{extensions}")];

        // A nested project is left out even if a sparse checkout does not have it on disk.
        var manifestsNotCheckedOut = checkout.Sparse.AbsentProjects.Keys.Where(path => IsManifest(path.Name));
        var nestedProjects = search
            .Manifests.Concat(manifestsNotCheckedOut)
            .Where(manifest => manifest.Parent != folder && folder.Contains(manifest))
            .Select(manifest => Glob.ForPath(manifest.Parent));

        return new FileGroup([], [new GlobSet(includes, [.. nestedProjects])]) { ExcludesIgnoredFiles = true };
    }

    /// <summary>The sources under the folder that the group matches.</summary>
    public IEnumerable<WorkspacePath> ListSources(WorkspacePath folder, FileGroup group) =>
        checkout.Sources.Listing.GetFilesUnder(folder).ToArray().Where(group.Matches);

    /// <summary>Matches the files in a folder, other than those that a toolchain builds or fetches there.</summary>
    public FileGroup MatchFolder(WorkspacePath folder)
    {
        var globs = new GlobSet([Glob.ForPath(folder)], MatchToolFolders(folder));

        // git cannot say which files are sources in a folder that it ignores, or that lies outside the workspace.
        var isKnownToGit = !folder.IsOutside && !checkout.Sources.Listing.GetFilesUnder(folder).IsEmpty;
        return new FileGroup([], [globs]) { ExcludesIgnoredFiles = isKnownToGit };
    }

    private Glob[] MatchToolFolders(WorkspacePath folder)
    {
        var untrackedFolders = ToolFolders
            .Where(tool => IsFile(folder.Child(tool.MarkerFile)))
            .Select(tool => folder.Child(tool.Name))
            .Where(toolFolder => !checkout.Sources.Listing.HasTrackedFiles(toolFolder));
        return [.. untrackedFolders.Select(Glob.ForPath)];
    }
}
