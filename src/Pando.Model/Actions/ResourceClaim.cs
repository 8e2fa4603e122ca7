namespace Pando.Model.Actions;

/// <summary>A task's hold on something that limits which tasks may run at the same time.</summary>
/// <param name="Resource">Any name for the thing, such as the path of a build folder.</param>
/// <param name="SharingGroup">Tasks that give the same value may hold the resource together. Null is exclusive.</param>
internal sealed record ResourceClaim(string Resource, string? SharingGroup = null);
