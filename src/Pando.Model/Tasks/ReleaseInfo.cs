using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>The release that a run belongs to.</summary>
/// <param name="SetName">The name of the set of projects that is being released.</param>
/// <param name="Version">The version that all sets share.</param>
/// <param name="ReleasedManifests">The manifests of the projects of every set, which all get that version.</param>
/// <param name="ConfigFile">The full path of the set's compile-time configuration.</param>
internal sealed record ReleaseInfo(
    string SetName,
    string Version,
    IReadOnlySet<WorkspacePath> ReleasedManifests,
    string? ConfigFile
)
{
    /// <summary>
    /// The environment variable that holds the path of <see cref="ConfigFile"/>, relative to the workspace. Setting it
    /// makes that file an input of every task.
    /// </summary>
    public const string ConfigVariable = "PANDO_RELEASE_CONFIG";

    /// <summary>The error for a manifest with another version, if its tool cannot be told which one to use.</summary>
    public string DescribeVersionMismatch(WorkspacePath manifest, string? found) =>
        $"{manifest} has the version {found}, and the release is {Version}. "
        + "Its tool takes none from outside, so change that manifest.";
}
