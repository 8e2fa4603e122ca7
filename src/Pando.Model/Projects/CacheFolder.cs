namespace Pando.Model.Projects;

/// <summary>A folder in which a tool keeps its downloads or its earlier work, usually outside the workspace.</summary>
/// <param name="DefaultFolder">A path from the user's home folder, or a full one.</param>
/// <param name="Variable">An environment variable that names another folder in its place.</param>
/// <param name="Subfolder">The part of that folder which is meant, if it holds settings or programs too.</param>
internal sealed record CacheFolder(string DefaultFolder, string? Variable = null, string Subfolder = "");
