namespace Pando.Model.Projects;

/// <summary>A package and its version, as a manifest writes them.</summary>
internal sealed record PackageReference(string Name, string? Version)
{
    /// <summary>The version that the workspace's root manifest forces in place of <see cref="Version"/>.</summary>
    public string? VersionOverride { get; init; }

    /// <summary>Whether it is a peer dependency, which states compatibility and installs nothing.</summary>
    public bool IsPeer { get; init; }
}
