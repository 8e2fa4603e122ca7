namespace Pando.Ecosystems.Node;

/// <summary>A package, and where its dependencies are installed.</summary>
internal sealed class NodePackage(PackageJson manifest, Installation installation, bool isMember)
{
    public PackageJson Manifest => manifest;

    public Installation Installation => installation;

    public bool IsMember => isMember;

    /// <summary>Whether it lists the members, and so is no project.</summary>
    public bool IsGroup { get; init; }

    /// <summary>The dependencies that the package manager links to another package of the repository, by the name that they are asked for.</summary>
    public Dictionary<string, NodePackage> Links { get; } = [];
}

/// <summary>What a dependency asks for: a path in the repository, or a name and a range. With neither, it comes from a URL.</summary>
internal sealed record DependencyRequest(string Name, string? Range, string? Path = null, bool InWorkspace = false)
{
    public static DependencyRequest Parse(string name, string written)
    {
        var (protocol, rest) = written.IndexOf(':') is >= 0 and var colon ? (written[..colon], written[(colon + 1)..]) : ("", written);
        var at = rest.LastIndexOf('@');
        return protocol switch
        {
            "file" or "link" or "portal" => new(name, null, rest),
            "" or "workspace" when rest is ['.' or '/', ..] => new(name, null, rest),
            "workspace" => new(at > 0 ? rest[..at] : name, at > 0 ? rest[(at + 1)..] : rest, InWorkspace: true),
            "npm" when at <= 0 && rest is [>= '0' and <= '9' or '^' or '~' or '*', ..] => new(name, rest),
            "" => new(name, rest),
            _ => new(name, null),
        };
    }
}
