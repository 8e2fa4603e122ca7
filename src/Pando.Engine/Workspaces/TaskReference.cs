using Pando.Model.Projects;

namespace Pando.Engine.Workspaces;

/// <summary>Names a task that a project may or may not have.</summary>
internal sealed record TaskReference(Project Project, string Name);
