using Pando.Platform.Files;
using Pando.Platform.Observing;

namespace Pando.Model.Actions;

/// <summary>
/// A build tool, such as MSBuild, whose own inputs the action has put in its cache key, and more exactly than
/// observation could. What the tool reads for itself is therefore not counted again.
/// </summary>
internal interface IKnownTool : IProcessRoles
{
    /// <summary>
    /// The full paths of the folders that the key stands for, whichever process reads them. The version of an SDK
    /// stands for its folder, for example.
    /// </summary>
    IEnumerable<string> KeyedFolders { get; }

    /// <summary>
    /// Whether the key says all that matters about the commit, so that reading git's files does not count.
    /// </summary>
    bool KeysCommit { get; }

    /// <summary>Whether the key covers this workspace file, if only the tool's own processes read it.</summary>
    bool IsOwnFile(WorkspacePath path);
}
