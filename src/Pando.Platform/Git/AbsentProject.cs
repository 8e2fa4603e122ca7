using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>
/// A project whose files are missing because the checkout is sparse, as after <c>pando focus</c>. Its manifest cannot
/// be read, so its kind and name were recorded when it was left out, or are guessed from its path.
/// </summary>
/// <param name="Path">Its manifest, such as a <c>package.json</c>, or its folder if it has none.</param>
/// <param name="Kind">The kind of project. Empty for a manifest that is not a project.</param>
/// <param name="Name">The project's name.</param>
internal sealed record AbsentProject(WorkspacePath Path, string Kind, string Name);
