using Pando.Model.Tasks;

namespace Pando.Engine.Workspaces;

/// <summary>An edge of the task graph.</summary>
/// <param name="Task">The task that must run first.</param>
/// <param name="Dependency">The entry of <c>dependsOn</c> that says so.</param>
internal sealed record TaskEdge(ProjectTask Task, TaskDependency Dependency);
