using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>
/// The release that a run belongs to. <c>pando release</c> bundles named sets of projects from the config, all under
/// one version.
/// </summary>
/// <param name="SetName">The name of the set of projects that is being released.</param>
/// <param name="Version">The version that all sets share.</param>
/// <param name="ReleasedManifests">The manifests of the projects of every set, which all get that version.</param>
/// <param name="ConfigFile">
/// The full path of the compile-time configuration for the set's Mix projects, if it has one.
/// </param>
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

    /// <summary>
    /// Gives the error message for a manifest whose version is not the release's, where its build tool has no option to
    /// override the version.
    /// </summary>
    public string DescribeVersionMismatch(WorkspacePath manifest, string? found) =>
        $"{manifest} has the version {found}, and the release is {Version}. "
        + "Its tool takes none from outside, so change that manifest.";
}
