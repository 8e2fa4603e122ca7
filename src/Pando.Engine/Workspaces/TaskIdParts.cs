namespace Pando.Engine.Workspaces;

/// <summary>The two halves of a task's id, as the user wrote them.</summary>
/// <param name="Owner">A project's name or path, or <c>//</c> for the workspace.</param>
/// <param name="Name">The task's name.</param>
internal readonly record struct TaskIdParts(string Owner, string Name);
