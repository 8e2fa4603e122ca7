using System.Buffers;
using Pando.Ecosystems.Commands;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>
/// Collects the outputs of one package's script, as patterns relative to the package's folder. It throws
/// <see cref="UnknownOutputsException"/> for a path that cannot safely be an output.
/// </summary>
internal sealed class OutputList(Checkout checkout, WorkspacePath packageFolder)
{
    private const string AllFilesBelow = "/**";

    private static readonly SearchValues<char> GlobCharacters = SearchValues.Create("*?[]{}!");
    private static readonly string[] UsualBuildFolders = ["dist", "build", "out"];

    private readonly List<string> _patterns = [];
    private readonly List<WorkspacePath> _toolFolders = [];
    private readonly List<WorkspacePath> _modifiedPaths = [];

    public Checkout Checkout => checkout;

    public WorkspacePath PackageFolder => packageFolder;

    /// <summary>Resolves a path as a script writes it.</summary>
    public WorkspacePath Resolve(string path) => checkout.Root.Resolve(packageFolder, path);

    /// <summary>Adds a folder that a tool fills.</summary>
    public void AddFolder(WorkspacePath folder)
    {
        AddPattern(ToSafePattern(folder) + AllFilesBelow);
        _toolFolders.Add(folder);
    }

    public void AddFile(WorkspacePath file) => AddPattern(ToSafePattern(file));

    /// <summary>
    /// Adds a path that a command such as <c>cp</c> changes, perhaps only in part. <see cref="ToPatterns"/> accepts it
    /// only inside a folder that a tool fills, or one with a usual name such as <c>dist</c>.
    /// </summary>
    public void AddModifiedPath(WorkspacePath path, bool isFolder)
    {
        var pattern = ToSafePattern(path);
        AddPattern(isFolder ? pattern + AllFilesBelow : pattern);
        _modifiedPaths.Add(path);
    }

    /// <summary>Adds a pattern without checking it.</summary>
    public void AddPattern(string pattern)
    {
        if (!_patterns.Contains(pattern))
            _patterns.Add(pattern);
    }

    /// <summary>Returns the patterns, without those that another of them covers.</summary>
    public List<string> ToPatterns()
    {
        // Outputs are deleted before a run, so a folder that may hold someone's own files must not become one.
        var buildFolders = _toolFolders.Concat(UsualBuildFolders.Select(name => packageFolder.Child(name))).ToList();
        foreach (var path in _modifiedPaths)
        {
            if (!buildFolders.Exists(folder => folder.Contains(path)))
                throw new UnknownOutputsException($"it changes {path}, which may hold more than its outputs");
        }

        return _patterns.FindAll(pattern => !_patterns.Exists(other => Covers(other, pattern)));
    }

    private static bool Covers(string outerPattern, string innerPattern)
    {
        if (outerPattern == innerPattern || !outerPattern.EndsWith(AllFilesBelow, StringComparison.Ordinal))
            return false;

        var outerFolder = outerPattern[..^AllFilesBelow.Length];
        return $"{innerPattern}/".StartsWith($"{outerFolder}/", StringComparison.Ordinal);
    }

    /// <summary>Makes a path relative to the package's folder, or throws if it cannot safely be an output.</summary>
    private string ToSafePattern(WorkspacePath path)
    {
        if (path == packageFolder || !packageFolder.Contains(path))
            throw new UnknownOutputsException($"it writes to {path}, which is not below the package's folder");

        // An output is never an input, so one that holds sources would hide the edits to them.
        var listing = checkout.Sources.Listing;
        if (listing.IsTracked(path) || listing.HasTrackedFiles(path))
            throw new UnknownOutputsException($"it writes to {path}, where git tracks files");

        if (path.Name is ProgramPackages.NodeModules)
            throw new UnknownOutputsException($"it writes to {path}, where packages are installed");

        var relativePath = path.RelativeTo(packageFolder).ToString();
        if (relativePath.AsSpan().ContainsAny(GlobCharacters))
            throw new UnknownOutputsException($"it writes to {path}, which is a pattern");
        return relativePath;
    }
}
