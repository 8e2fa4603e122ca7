namespace Pando.Ecosystems.Mix;

/// <summary>One entry of <c>mix.lock</c>.</summary>
/// <param name="Name">The application's name.</param>
/// <param name="Version">Its version, or its commit.</param>
/// <param name="Text">All that the entry says, without white space.</param>
/// <param name="Dependencies">Their names. Null for a package from git, whose entry does not list them.</param>
internal sealed record LockedApp(string Name, string Version, string Text, string[]? Dependencies);
