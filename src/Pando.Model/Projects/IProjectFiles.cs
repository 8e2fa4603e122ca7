using Pando.Platform.Files;

namespace Pando.Model.Projects;

/// <summary>The projects of a workspace, and which files belong to each.</summary>
internal interface IProjectFiles
{
    IReadOnlyList<Project> Projects { get; }

    /// <summary>The projects of the deepest project folder that holds the file.</summary>
    IEnumerable<Project> OwnersOf(WorkspacePath file);

    /// <summary>The sources in a project's folder, and not in a project nested in it.</summary>
    List<WorkspacePath> SourcesOf(Project project);
}
