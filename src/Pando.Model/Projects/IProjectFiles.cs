using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>The projects of a workspace, and which files belong to each.</summary>
internal interface IProjectFiles
{
    IReadOnlyList<Project> Projects { get; }

    /// <summary>Finds the deepest project folder that holds the file, and gives the projects of that folder.</summary>
    IEnumerable<Project> FindOwners(WorkspacePath file);

    /// <summary>Lists the source files in a project's folder, without those of nested projects.</summary>
    List<WorkspacePath> ListSources(Project project);
}
