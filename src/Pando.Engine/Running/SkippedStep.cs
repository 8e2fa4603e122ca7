namespace Pando.Engine.Running;

/// <summary>A step that will never start.</summary>
/// <param name="Step">Its index.</param>
/// <param name="Cause">The index of the step whose failure led to this, or null if the run was stopped.</param>
internal readonly record struct SkippedStep(int Step, int? Cause);
