namespace Pando.Model.Projects;

/// <summary>How an ecosystem writes its dependencies, for the rules that judge them.</summary>
/// <param name="Declaration">Gives the pattern of the text that declares a dependency, from its escaped name. A match starts on its line.</param>
internal sealed record ManifestSyntax(Func<string, string> Declaration)
{
    /// <summary>For a project that has no manifest.</summary>
    public static readonly ManifestSyntax None = new(name => name);

    /// <summary>Gives the form in which two spellings of one name are equal.</summary>
    public Func<string, string> Name { get; init; } = name => name;

    /// <summary>The same, for a version or a range of them.</summary>
    public Func<string, string> Version { get; init; } = version => version.Trim();

    /// <summary>The pattern of a comment.</summary>
    public string Comment { get; init; } = @"^[ \t]*(?:#|//).*";

    /// <summary>Whether the names and values of its settings match in any letter case.</summary>
    public bool IgnoresCase { get; init; }

    /// <summary>Files that make a folder a package that its toolchain can use, though it is no project.</summary>
    public string[] OtherManifests { get; init; } = [];
}
