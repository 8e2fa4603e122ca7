using Microsoft.Build.Construction;
using Microsoft.Build.Evaluation;
using Microsoft.Build.Exceptions;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// What the readers and scanners of this namespace share: a project as MSBuild evaluated it, and the result that they
/// add to. Its methods resolve paths, expand properties, and tell whose file an element comes from.
/// </summary>
internal sealed class ProjectContext(Project project, Evaluation evaluation, ImportedFiles files)
{
    /// <summary>How the paths of a restore's files start, as in <c>obj/App.csproj.nuget.g.props</c>.</summary>
    private readonly string _restoreFilePrefix = Path.Join(
        Paths.Resolve(project.DirectoryPath, project.GetPropertyValue("MSBuildProjectExtensionsPath")),
        Path.GetFileName(project.FullPath) + "."
    );

    public Project Project => project;

    public Evaluation Evaluation => evaluation;

    public ImportedFiles Files => files;

    public string Folder { get; } = project.DirectoryPath;

    /// <summary>The project file, and then each file that it imports.</summary>
    public IEnumerable<ProjectRootElement> AllFiles =>
        project.Imports.Select(import => import.ImportedProject).Prepend(project.Xml);

    /// <summary>Resolves a path from the project's folder. Null for text that cannot be a path.</summary>
    public string? Resolve(string text) => Paths.Resolve(Folder, text);

    /// <summary>The full path that a property holds, or null.</summary>
    public string? ResolveProperty(string name) => Resolve(project.GetPropertyValue(name));

    /// <summary>Whether the element is written in one of the repository's own files.</summary>
    public bool IsFromRepository(ProjectElement? element)
    {
        var file = element?.ContainingProject.FullPath;
        return file is not null && !files.IsInSdkOrPackage(file) && !IsWrittenByRestore(file);
    }

    /// <summary>Whether the element is in a file of the repository or of a package, and not of the SDK.</summary>
    public bool IsCustom(ProjectElement? element)
    {
        if (IsFromRepository(element))
            return true;

        var file = element?.ContainingProject.FullPath;
        return file is not null && files.IsInPackage(file);
    }

    /// <summary>Whether it is one of the files that a restore leaves for MSBuild to import.</summary>
    public bool IsWrittenByRestore(string file) =>
        file.StartsWith(_restoreFilePrefix, WorkerPaths.Comparison) && !IsOwnFolder(Path.GetDirectoryName(file));

    public bool IsOwnFolder(string? path) => WorkerPaths.AreSame(path, Folder);

    public bool IsOwnFile(string path) => WorkerPaths.AreSame(path, project.FullPath);

    /// <summary>Adds a path to one of the evaluation's sets, unless it is null or in the SDK or a package.</summary>
    public void AddPath(SortedSet<string> set, string? path)
    {
        if (path is not null && !files.IsInSdkOrPackage(path))
            set.Add(path);
    }

    /// <summary>Notes a file that a build may read.</summary>
    public void AddInputFile(string? path) => AddPath(evaluation.Files, path);

    /// <summary>Expands properties as MSBuild would inside the file. Text that cannot be expanded is empty.</summary>
    public string Expand(ProjectRootElement file, string text)
    {
        var folder = ProjectCollection.Escape(file.DirectoryPath + Path.DirectorySeparatorChar);
        var fullPath = ProjectCollection.Escape(file.FullPath);
        text = text.Replace("$(MSBuildThisFileDirectory)", folder, StringComparison.OrdinalIgnoreCase);
        text = text.Replace("$(MSBuildThisFileFullPath)", fullPath, StringComparison.OrdinalIgnoreCase);
        if (!text.Contains("$(", StringComparison.Ordinal))
            return text;

        try
        {
            // Items stay unexpanded, since what they hold depends on the files that exist now.
            return project.ExpandString(text.Replace("@(", "%40(", StringComparison.Ordinal));
        }
        catch (InvalidProjectFileException)
        {
            return "";
        }
    }
}
