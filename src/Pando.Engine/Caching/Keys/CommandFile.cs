using Pando.Platform;

namespace Pando.Engine.Caching.Keys;

/// <summary>The files that one word of a command names, as they were at one moment.</summary>
/// <param name="Name">
/// The path or pattern, relative to the workspace. An absolute path outside the workspace stays as it was written.
/// </param>
/// <param name="Content">A hash of the files, or <c>default</c> if there are none.</param>
/// <param name="Modified">The latest timestamp among them.</param>
internal sealed record CommandFile(string Name, Digest Content, long Modified);
