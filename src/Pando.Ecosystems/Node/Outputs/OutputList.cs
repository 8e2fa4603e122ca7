using System.Buffers;
using Pando.Ecosystems.Commands;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>The outputs of one package's script, as they are found.</summary>
internal sealed class OutputList(Checkout checkout, WorkspacePath package)
{
    private static readonly SearchValues<char> PatternCharacters = SearchValues.Create("*?[]{}!");
    private static readonly string[] UsualFolders = ["dist", "build", "out"];

    private readonly List<string> _patterns = [];
    private readonly List<WorkspacePath> _toolFolders = [];
    private readonly List<WorkspacePath> _touched = [];

    public Checkout Checkout => checkout;

    public WorkspacePath Package => package;

    public WorkspacePath Resolve(string written) => checkout.Root.Resolve(package, written);

    /// <summary>Adds a folder that a tool fills.</summary>
    public void AddFolder(WorkspacePath folder)
    {
        AddPattern($"{Checked(folder)}/**");
        _toolFolders.Add(folder);
    }

    public void AddFile(WorkspacePath file) => AddPattern(Checked(file));

    /// <summary>Adds a file or a folder that a command such as <c>cp</c> changes, and may only add to.</summary>
    public void AddTouched(WorkspacePath path, bool isFolder)
    {
        AddPattern(isFolder ? $"{Checked(path)}/**" : Checked(path));
        _touched.Add(path);
    }

    /// <summary>The patterns, without those that a folder among them holds.</summary>
    public List<string> Finish()
    {
        // Outputs are cleared before a run, so a folder that may hold someone's own files must not become one.
        var buildFolders = _toolFolders.Concat(UsualFolders.Select(name => package.Child(name))).ToList();
        foreach (var path in _touched)
        {
            if (!buildFolders.Exists(folder => folder.Holds(path)))
                throw new UnknownOutputsException($"it changes {path}, which may hold more than its outputs");
        }

        return _patterns.FindAll(pattern => !_patterns.Exists(other => Holds(other, pattern)));
    }

    public void AddPattern(string pattern)
    {
        if (!_patterns.Contains(pattern))
            _patterns.Add(pattern);
    }

    private static bool Holds(string outer, string inner) =>
        outer != inner
        && outer.EndsWith("/**", StringComparison.Ordinal)
        && $"{inner}/".StartsWith(outer[..^2], StringComparison.Ordinal);

    /// <summary>An output is no input, so one that holds sources would hide their edits.</summary>
    private string Checked(WorkspacePath path)
    {
        if (path == package || !package.Holds(path))
            throw new UnknownOutputsException($"it writes to {path}, which is not below the package's folder");

        var listing = checkout.Sources.Listing;
        if (listing.IsTracked(path) || listing.HoldsTracked(path))
            throw new UnknownOutputsException($"it writes to {path}, where git tracks files");

        if (path.Name is ProgramPackages.Folder)
            throw new UnknownOutputsException($"it writes to {path}, where packages are installed");

        var relative = path.Below(package).ToString();
        if (relative.AsSpan().ContainsAny(PatternCharacters))
            throw new UnknownOutputsException($"it writes to {path}, which is a pattern");
        return relative;
    }
}
