using Pando.Config.Blaze;
using Pando.Model.Configuration;

namespace Pando.Config;

/// <summary>What the command line says about the configuration.</summary>
/// <param name="ReplacementFile">A file to read instead of the workspace's own, relative to the workspace.</param>
/// <param name="OverlayFiles">Files that override the workspace's own, relative to the current folder.</param>
/// <param name="Flags">The settings that flags make, which override all files.</param>
/// <param name="Variables">Overrides of a Blaze workspace's variables, in order.</param>
internal sealed record ConfigOptions(
    string? ReplacementFile,
    IReadOnlyList<string> OverlayFiles,
    ConfigNode Flags,
    IReadOnlyList<VariableOverride> Variables
);
