namespace Pando.Model.Actions;

/// <summary>A file of an installed package.</summary>
/// <param name="Name">A name for it that is the same on every machine.</param>
/// <param name="FullPath">Where it is on this machine.</param>
internal readonly record struct PackageFile(string Name, string FullPath);
