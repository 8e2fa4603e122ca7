using Pando.Engine.Planning;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Caching.Outputs;

/// <summary>
/// Says where to look for the outputs of a task that declares none, such as a code generator. Its dependents may read
/// what it wrote, so those files must enter their keys.
/// </summary>
/// <remarks>
/// <see cref="OutputCollector"/> compares the files of <see cref="FindCandidates"/> before and after the run, and
/// counts each changed one as an output unless it <see cref="IsSource"/>. No file is left out because of its name,
/// since a dependent may read a log or a coverage report like any other file.
/// </remarks>
internal sealed class UndeclaredOutputs(Workspace workspace, PlannedTask task)
{
    /// <summary>
    /// Lists the files in the task's project, and wherever an ecosystem expects generated files. It also lists those of
    /// each project that waits for this task by its id, as in <c>dependsOn: [api:generate]</c>, since a generator often
    /// writes into the project that uses its output.
    /// </summary>
    public List<WorkspacePath> FindCandidates()
    {
        var laterTasks = Graphs.FindReachable(task.Dependents, dependent => dependent.Dependents);
        var namingProjects = task.Dependents.Where(NamesTaskById).Select(dependent => dependent.Project);
        var projects = namingProjects.Prepend(task.Project).Distinct();

        var candidates = new List<WorkspacePath>();
        foreach (var project in projects)
        {
            List<GlobSet> otherOutputs =
            [
                .. GetOutputsExceptOfLaterTasks(project, laterTasks),
                .. GetToolAreasOfLaterTasks(project, laterTasks),
            ];
            var files = Disk.Walk(workspace.Checkout.Root, project.Folder, folder => ShouldSearch(project, folder));
            candidates.AddRange(files.Where(path => !otherOutputs.Exists(outputs => outputs.Matches(path))));
        }

        foreach (var ecosystem in workspace.Ecosystems)
            candidates.AddRange(ecosystem.FindGeneratedFiles(task.Project.Folder));
        return [.. candidates.Distinct()];
    }

    /// <summary>Whether the file is one of its project's sources, so that keys cover it already.</summary>
    public bool IsSource(WorkspacePath path) => !workspace.Checkout.Sources.IsIgnored(path) && !IsInToolFolder(path);

    /// <summary>
    /// Whether a later task is expected to overwrite the file, as a compiler does in its build folder. Such a change
    /// must not count as an input that was edited during the run.
    /// </summary>
    public bool IsRewrittenLater(WorkspacePath path) =>
        IsInToolFolder(path) || workspace.Ecosystems.Any(ecosystem => ecosystem.IsIncrementalState(path));

    private bool NamesTaskById(PlannedTask dependent) =>
        dependent.Definition.DependsOn.Any(dependency => dependency.Target == task.Id.Text);

    private bool IsInToolFolder(WorkspacePath path) => path.SelfAndAncestors().Any(workspace.IsToolFolder);

    private bool ShouldSearch(Project project, WorkspacePath folder)
    {
        // What a built-in task leaves in its toolchain's build folder is determined by that task's key, so only a
        // user's command is searched here.
        if (workspace.IsToolFolder(folder))
            return task.Definition.Action is { IsBuiltIn: false };
        return !workspace.Inputs.IsToolOrNestedProjectFolder(project, folder);
    }

    /// <summary>
    /// The outputs that the project's tasks declare, which are theirs and so no candidates. Those of a later task stay
    /// candidates, since it may read them first: this task may write <c>dist/schema.json</c> for a later build that
    /// declares all of <c>dist</c>.
    /// </summary>
    private IEnumerable<GlobSet> GetOutputsExceptOfLaterTasks(Project project, List<PlannedTask> laterTasks)
    {
        // Each task has one GlobSet object, so the reference tells whose patterns they are.
        var laterOutputs = laterTasks
            .Select(later => later.Source.Outputs)
            .ToHashSet(ReferenceEqualityComparer.Instance);
        var projectOutputs = workspace.Inputs.GetProjectInputs(project).ProjectOutputs;
        return projectOutputs.Where(outputs => !laterOutputs.Contains(outputs));
    }

    /// <summary>
    /// Where the build tools of later tasks write, such as the <c>bin</c> and <c>obj</c> of a .NET build. Files there
    /// are no candidates, because the tool tracks them itself and must stay free to delete them.
    /// </summary>
    private static IEnumerable<GlobSet> GetToolAreasOfLaterTasks(Project project, List<PlannedTask> laterTasks) =>
        laterTasks
            .Where(later => later.Project == project)
            .Select(later => later.Requirements.ToolOutputs?.WritableArea)
            .OfType<GlobSet>();
}
