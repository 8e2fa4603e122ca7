namespace Pando.Model.Projects;

/// <summary>
/// How an ecosystem's manifests write dependencies. The config's rules use it to compare names and versions, and to
/// find the line that a violation is on.
/// </summary>
/// <param name="GetDeclarationPattern">
/// Takes a dependency's name, escaped for a regular expression, and gives an expression that matches its declaration.
/// A match must start on the line of the declaration.
/// </param>
internal sealed record ManifestSyntax(Func<string, string> GetDeclarationPattern)
{
    /// <summary>For a project that has no manifest.</summary>
    public static readonly ManifestSyntax None = new(name => name);

    /// <summary>Normalizes a package name, so that two spellings of one name are equal.</summary>
    public Func<string, string> NormalizeName { get; init; } = name => name;

    /// <summary>Normalizes a version or a range of versions, so that two spellings of it are equal.</summary>
    public Func<string, string> NormalizeVersion { get; init; } = version => version.Trim();

    /// <summary>A regular expression that matches a comment.</summary>
    public string CommentPattern { get; init; } = @"^[ \t]*(?:#|//).*";

    /// <summary>Whether the names and values of its settings match in any letter case.</summary>
    public bool IgnoresCase { get; init; }

    /// <summary>Names of files that make a folder a package for the toolchain, but not a project for pando.</summary>
    public string[] OtherManifestNames { get; init; } = [];
}
