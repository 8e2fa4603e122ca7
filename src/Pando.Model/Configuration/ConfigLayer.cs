namespace Pando.Model.Configuration;

/// <summary>
/// One source of settings: a validated config file, another tool's file translated into the same form, or the command
/// line's flags. Layers are applied in order, and a later one overrides an earlier one.
/// </summary>
/// <param name="Tree">The settings, in the form of <c>pando.yaml</c>.</param>
/// <param name="IsOverlay">
/// Whether it also overrides each project's own <c>pando.project</c> file, as flags and <c>--config</c> files do.
/// </param>
internal sealed record ConfigLayer(ConfigNode Tree, bool IsOverlay = false)
{
    public TaskLayer Tasks { get; } = new(Tree["tasks"], IsProjectSpecific: false);

    public TaskLayer Checks { get; } = new(Tree["checks"], IsProjectSpecific: false);
}
