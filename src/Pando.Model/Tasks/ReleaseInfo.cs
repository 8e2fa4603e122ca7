using Pando.Platform.Files;

namespace Pando.Model.Tasks;

/// <summary>The release that a run belongs to.</summary>
/// <param name="Set">Its name.</param>
/// <param name="Version">The version that all sets share.</param>
/// <param name="Released">The manifests of the projects of every set, which all get that version.</param>
/// <param name="ConfigFile">The full path of its compile-time configuration.</param>
internal sealed record ReleaseInfo(string Set, string Version, IReadOnlySet<WorkspacePath> Released, string? ConfigFile)
{
    /// <summary>Holds that file's path from the workspace, which makes it an input of every task.</summary>
    public const string ConfigVariable = "PANDO_RELEASE_CONFIG";

    /// <summary>For a tool that takes no version from outside.</summary>
    public string Differs(WorkspacePath manifest, string? found) =>
        $"{manifest} has the version {found}, and the release is {Version}. Its tool takes none from outside, so change that manifest.";
}
