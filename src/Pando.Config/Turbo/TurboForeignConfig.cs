using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Config.Turbo;

/// <summary>
/// Presents a workspace's <c>turbo.json</c> files to the engine, which knows other task runners only through
/// <see cref="IForeignConfig"/>.
/// </summary>
/// <param name="turbo">The parsed config. Null if the workspace has no <c>turbo.json</c>.</param>
internal sealed class TurboForeignConfig(TurboConfig? turbo) : IForeignConfig
{
    private static readonly SourceLocation WholeFile = new(new SourceFile("turbo.json", ""), Line: 0, Column: 0);

    public string ToolName => "turbo";

    public bool Exists => turbo is not null;

    public IReadOnlyList<WorkspacePath> RootFiles => [.. TurboFile.ListCandidates(WorkspacePath.Root)];

    public IReadOnlyList<string> GlobalInputs => [.. turbo?.Globals.Inputs ?? []];

    public ConfigNode GlobalInputsAsWritten =>
        ListNode.FromTexts(WholeFile, GlobalInputs.Select(pattern => pattern.TrimStart('/')));

    public TaskLayer? WorkspaceTasks => turbo?.GetWorkspaceTasks();

    public bool AppliesTo(Project project) => project.Kind == ProjectKinds.Node;

    public bool DefinesTask(string task) => turbo?.DefinesTask(task) == true;

    public TaskLayer? GetTasks(Project project, FileListing files, Func<string, WorkspacePath?> findFolder)
    {
        // turbo runs only the members of the package manager's workspace, which a standalone package is not.
        if (turbo is null || !AppliesTo(project) || project.Discovered.IsStandalone)
            return null;

        var hasOwnFile = TurboFile.ListCandidates(project.Folder).Any(files.Contains);
        WorkspacePath? configFolder = hasOwnFile ? project.Folder : null;
        var packages = project.Discovered.Packages.Select(package => package.Name);
        return turbo.GetPackageTasks(project.Discovered.Name, configFolder, packages, findFolder);
    }
}
