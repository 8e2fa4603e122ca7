using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Model.Configuration;

/// <summary>The config files of a workspace. Some are read only once the projects are known.</summary>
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

    /// <summary>Null unless the settings come from a tool whose cache only skips tasks.</summary>
    UpToDateRules? ReadUpToDateRules(TaskSettings settings);
}
