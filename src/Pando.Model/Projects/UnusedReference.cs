using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>A dependency that a project's code does not use, or the reason why pando cannot tell.</summary>
/// <param name="Manifest">The manifest of the unused dependency. Null if pando cannot tell.</param>
/// <param name="Reason">Why the dependency counts as unused, or why pando cannot tell.</param>
internal sealed record UnusedReference(WorkspacePath? Manifest, string Reason);
