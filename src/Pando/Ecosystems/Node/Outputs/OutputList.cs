using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Outputs;

/// <summary>The outputs of one package's script, as they are found.</summary>
internal sealed class OutputList(Checkout checkout, WorkspacePath package)
{
    private readonly List<string> _patterns = [];

    public Checkout Checkout => checkout;

    public WorkspacePath Package => package;

    /// <summary>Without those that a folder among them holds.</summary>
    public List<string> Patterns => _patterns.FindAll(pattern => !_patterns.Exists(other => Holds(other, pattern)));

    public WorkspacePath Resolve(string written) => checkout.Root.Resolve(package, written);

    public void AddFolder(WorkspacePath folder) => AddPattern($"{Checked(folder)}/**");

    /// <summary>Adds a file, or what may be either a file or a folder.</summary>
    public void AddPath(WorkspacePath path) => AddPattern(Checked(path));

    public void AddPattern(string pattern)
    {
        if (!_patterns.Contains(pattern))
            _patterns.Add(pattern);
    }

    private static bool Holds(string outer, string inner) => outer != inner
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

        var relative = path.Below(package).ToString();
        if (relative.AsSpan().ContainsAny("*?[]{}!"))
            throw new UnknownOutputsException($"it writes to {path}, which is a pattern");
        return relative;
    }
}
