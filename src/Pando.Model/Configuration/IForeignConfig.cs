using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Model.Configuration;

/// <summary>
/// Another task runner's config, such as <c>turbo.json</c>, translated into pando's settings. All of pando's own config
/// files and flags override it.
/// </summary>
internal interface IForeignConfig
{
    /// <summary>What to call the tool in a message.</summary>
    string ToolName { get; }

    /// <summary>Whether the workspace has such a config.</summary>
    bool Exists { get; }

    /// <summary>The paths that its main file may have, whether it exists or not: deleting it is a change too.</summary>
    IReadOnlyList<WorkspacePath> RootFiles { get; }

    /// <summary>Patterns of the files that all its tasks depend on.</summary>
    IReadOnlyList<string> GlobalInputs { get; }

    /// <summary>
    /// <see cref="GlobalInputs"/> as a list node, so that a message about a pattern can name the file. The patterns are
    /// relative to the workspace, and have no leading <c>//</c>.
    /// </summary>
    ConfigNode? GlobalInputsAsWritten { get; }

    /// <summary>The tasks that it gives to the workspace itself.</summary>
    TaskLayer? WorkspaceTasks { get; }

    /// <summary>Whether the tool knows projects of this kind.</summary>
    bool AppliesTo(Project project);

    /// <summary>Whether it has a task by this name, for every project or for one.</summary>
    bool DefinesTask(string task);

    /// <summary>The tasks that it gives to a project. Null if the tool would not run that project.</summary>
    /// <param name="project">The project.</param>
    /// <param name="files">The workspace's files.</param>
    /// <param name="findFolder">Finds the folder of another project by its name.</param>
    TaskLayer? GetTasks(Project project, FileListing files, Func<string, WorkspacePath?> findFolder);
}
