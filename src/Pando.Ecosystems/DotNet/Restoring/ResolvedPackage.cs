namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>A package that a restore gave a project, directly or transitively.</summary>
/// <param name="Id">The package's id.</param>
/// <param name="Version">The version that NuGet chose.</param>
/// <param name="Hash">NuGet's hash of its content.</param>
internal sealed record ResolvedPackage(string Id, string Version, string Hash);
