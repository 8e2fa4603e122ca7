using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Configuration;

/// <summary>
/// Gives the engine access to a workspace's config files: which ones there are, and the settings that can be read only
/// once the projects are known.
/// </summary>
internal interface IConfigFiles
{
    WorkspaceRoot Root { get; }

    /// <summary>The full path of each file that configures every project, or would if it existed.</summary>
    IEnumerable<string> WorkspaceWideFiles { get; }

    /// <summary>Whether a file of this name configures the project in its folder.</summary>
    bool IsProjectFile(ReadOnlySpan<char> fileName);

    /// <summary>Reads and validates a project's config file. Null if it is empty.</summary>
    /// <exception cref="UsageException">It is missing or invalid.</exception>
    ConfigNode? ReadProjectFile(WorkspacePath file);

    /// <summary>Parses a version of <c>pando.inputs.yaml</c>. One that is missing or invalid has no entries.</summary>
    RecordedInputs ParseRecordedInputs(byte[]? content);

    /// <summary>
    /// Reads the rules that say when a task must run again. Only a task that was translated from the Blaze build tool
    /// has them, since Blaze's cache skips tasks and restores no files. Null for any other task.
    /// </summary>
    UpToDateRules? ReadUpToDateRules(TaskSettings settings);
}
