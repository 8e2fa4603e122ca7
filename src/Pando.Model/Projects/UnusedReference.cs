using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>A dependency that a project's code does not use, or the reason why pando cannot tell.</summary>
internal sealed record UnusedReference(WorkspacePath? Manifest, string Reason);
