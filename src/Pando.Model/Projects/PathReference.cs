using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>A dependency that a manifest declares by its path.</summary>
/// <param name="Name">The package name that it expects to find at that path, if it gives one.</param>
/// <param name="Manifest">The manifest that the path leads to.</param>
internal sealed record PathReference(string? Name, WorkspacePath Manifest)
{
    /// <summary>The key that it is declared under, if that differs from <see cref="Name"/>.</summary>
    public string? Alias { get; init; }

    /// <summary>Whether it asks for a workspace member by name, and no member has that name.</summary>
    public bool IsUnresolved { get; init; }
}
