using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>A project that <c>pando focus</c> left out of the work tree, as it was known at that time.</summary>
/// <param name="Path">Its manifest, or its folder if it has none.</param>
/// <param name="Kind">The kind of project. Empty for a manifest that is not a project.</param>
/// <param name="Name">The project's name.</param>
internal sealed record AbsentProject(WorkspacePath Path, string Kind, string Name);
