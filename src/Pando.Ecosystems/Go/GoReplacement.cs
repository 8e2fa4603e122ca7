namespace Pando.Ecosystems.Go;

/// <summary>A <c>replace</c> directive.</summary>
/// <param name="ModulePath">The module that it replaces.</param>
/// <param name="Version">The version that it replaces. Null stands for every version.</param>
/// <param name="Folder">The folder to use, as written. Null if it names another module and version instead.</param>
internal sealed record GoReplacement(string ModulePath, string? Version, string? Folder);
