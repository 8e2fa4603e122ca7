namespace Pando.Ecosystems.Node.Manifests;

/// <summary>What an import of a package names.</summary>
/// <param name="Package">The package's name, with its scope.</param>
/// <param name="Subpath">The path inside the package, which may be empty.</param>
internal readonly record struct PackageSpecifier(string Package, string Subpath);
