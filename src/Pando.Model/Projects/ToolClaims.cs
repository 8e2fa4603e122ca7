using Pando.Model.Actions;

namespace Pando.Model.Projects;

/// <summary>The resources that a task claims if it starts a project's own tool.</summary>
/// <param name="Program">The tool's program, such as <c>cargo</c>.</param>
/// <param name="Claims">The resources, such as the tool's build folder.</param>
internal sealed record ToolClaims(string Program, IReadOnlyList<ResourceClaim> Claims);
