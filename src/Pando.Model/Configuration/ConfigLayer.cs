namespace Pando.Model.Configuration;

/// <summary>One validated config file, or another tool's file translated into the same form.</summary>
/// <param name="Tree">What it says.</param>
/// <param name="IsOverlay">Whether it overrides the projects' own files too, as flags and <c>--config</c> do.</param>
internal sealed record ConfigLayer(ConfigNode Tree, bool IsOverlay = false)
{
    public TaskLayer Tasks { get; } = new(Tree["tasks"], IsProjectSpecific: false);

    public TaskLayer Checks { get; } = new(Tree["checks"], IsProjectSpecific: false);
}
