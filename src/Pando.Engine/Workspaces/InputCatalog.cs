using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Works out the <see cref="TaskInputs"/> of each project and task. In a task's <c>inputs</c>, <c>$default</c> stands
/// for the project's source files, the files that its manifest refers to, and those that the config adds to the
/// project. A task that lists no inputs has just <c>$default</c>.
/// </summary>
/// <remarks>
/// A task that leaves out <c>$default</c> still gets the files that the config adds. If it is built in, rather than a
/// command from the config, it also keeps those that the manifest refers to. Every task also gets its entry in
/// <c>pando.inputs.yaml</c>.
/// </remarks>
internal sealed class InputCatalog(Workspace workspace)
{
    private readonly ConcurrentDictionary<Project, ProjectInputs> _byProject = new();

    /// <summary>The config's <c>sharedInputs</c>, and the config file of a release that is being made.</summary>
    private readonly FileGroup _sharedInputs = CreateSharedGroup(
        workspace.Variables.TryGetValue(ReleaseInfo.ConfigVariable, out var file) ? [new WorkspacePath(file)] : [],
        workspace.Settings.SharedInputs
    );

    /// <summary>
    /// The files that the config of another task runner, such as Turborepo, makes inputs of all its tasks.
    /// </summary>
    private readonly FileGroup _foreignGlobalInputs = CreateSharedGroup(
        [],
        workspace.Settings.ForeignConfig.GlobalInputs
    );

    public RecordedInputIndex Recorded { get; } = new(workspace);

    /// <summary>Gets the inputs of a project as a whole, which are what <c>$default</c> stands for.</summary>
    public TaskInputs GetProjectInputs(Project project) => GetCachedInputs(project).Default;

    /// <summary>Gets the inputs of one task.</summary>
    public TaskInputs GetTaskInputs(ProjectTask task)
    {
        var (defaultInputs, configuredGroups) = GetCachedInputs(task.Project);
        var definition = task.Definition;
        var hasDefault = definition.Inputs.Contains(TaskDefinition.DefaultInputsToken);
        var isBuiltIn = definition.Action is { IsBuiltIn: true };
        var patterns = definition.Inputs.Where(pattern => pattern != TaskDefinition.DefaultInputsToken);
        var listed = GlobSet.Parse(task.Project.Folder, [.. patterns]);

        var groups = hasDefault || isBuiltIn ? defaultInputs.Groups : configuredGroups;
        if (definition.Action is { IsBuiltIn: false } command)
            groups = [.. groups, FindFilesNamedByCommand(task, command, listed, hasDefault)];
        if (definition.ExtraInputs.Count > 0)
            groups = [.. groups, .. definition.ExtraInputs];
        if (Recorded.FindGroup(task.Id, listed) is { } recorded)
            groups = [.. groups, recorded];

        // A check is planned as a task but is not among its project's tasks, so its outputs must be added.
        var projectOutputs = defaultInputs.ProjectOutputs;
        if (!task.Outputs.IsEmpty && !projectOutputs.Contains(task.Outputs))
            projectOutputs = [.. projectOutputs, task.Outputs];

        // A task's own outputs are never its inputs. Those of the project's other tasks can be: for a built-in task,
        // whose manifest may refer to them, and for a command that lists patterns, which may match them.
        var readsGeneratedFiles = isBuiltIn || !listed.IsEmpty;
        return defaultInputs with
        {
            HasOwnFiles = hasDefault,
            ListedPatterns = listed,
            Groups = groups,
            ProjectOutputs = projectOutputs,
            ExcludedOutputs = readsGeneratedFiles ? [task.Outputs] : projectOutputs,
        };
    }

    /// <summary>
    /// Lists the source files in a project's folder, without those of nested projects. For the workspace's own
    /// project, it lists every source file.
    /// </summary>
    public List<WorkspacePath> ListSources(Project project) =>
        workspace.Checkout.Sources.GetFilesUnder(project.Folder, folder =>
            IsToolOrNestedProjectFolder(project, folder)
        );

    /// <summary>Whether a folder below a project belongs to a tool or to a nested project.</summary>
    public bool IsToolOrNestedProjectFolder(Project project, WorkspacePath folder) =>
        workspace.IsToolFolder(folder) || (!project.IsWorkspace && workspace.IsProjectFolder(folder));

    private static FileGroup CreateSharedGroup(WorkspacePath[] files, IReadOnlyList<string> patterns)
    {
        GlobSet[] globs = patterns.Count == 0 ? [] : [GlobSet.Parse(WorkspacePath.Root, patterns)];
        return new FileGroup(files, globs) { IsShared = true, IsFromConfig = true };
    }

    /// <summary>
    /// Finds the files outside the project that a command names, such as a shared script. With <c>$default</c>, those
    /// that are source files are inputs. Without it they are listed only for <c>--affected</c>, since the cache looks
    /// for such files in the command by itself.
    /// </summary>
    private static FileGroup FindFilesNamedByCommand(
        ProjectTask task,
        TaskAction command,
        GlobSet listed,
        bool hasDefault
    )
    {
        var paths = command.FindCommandPaths(task.Project.Folder, task.Definition.Cwd ?? task.Project.Folder);
        if (hasDefault)
            return paths.Sources;

        return new FileGroup([]) { MentionedPaths = [.. paths.MentionedPaths.Where(path => !listed.IsExcluded(path))] };
    }

    private ProjectInputs GetCachedInputs(Project project) => _byProject.GetOrAdd(project, FindProjectInputs);

    private ProjectInputs FindProjectInputs(Project project)
    {
        var external = project.Discovered.GetExternalInputs();
        var configuredGroups = FindConfiguredGroups(project);

        // The workspace's sources are all the files, so the outputs of every project lie among them.
        var owners = project.IsWorkspace ? workspace.Projects.Append(project) : [project];
        var outputs = owners.SelectMany(workspace.Tasks.GetAll).Select(task => task.Outputs).Where(set => !set.IsEmpty);

        var defaultInputs = new TaskInputs(
            project,
            HasOwnFiles: true,
            ListedPatterns: GlobSet.Empty,
            Groups: [.. external.Groups, .. configuredGroups],
            Slices: external.Slices,
            ProjectOutputs: outputs.ToArray(),
            ExcludedOutputs: []
        );
        return new ProjectInputs(defaultInputs, configuredGroups);
    }

    private List<FileGroup> FindConfiguredGroups(Project project)
    {
        List<FileGroup> groups = [_sharedInputs];
        if (workspace.Settings.ForeignConfig.AppliesTo(project) || project.IsWorkspace)
            groups.Add(_foreignGlobalInputs);

        var patterns = project.Settings.Inputs;
        if (patterns.Length > 0)
            groups.Add(new FileGroup([], [GlobSet.Parse(project.Folder, patterns)]) { IsFromConfig = true });

        if (workspace.Settings.FollowsImports && workspace.GetImports(project) is { } imports)
            groups.Add(new FileGroup(imports.Files));

        groups.RemoveAll(group => group.IsEmpty);
        return groups;
    }

    /// <param name="Default">What <c>$default</c> stands for.</param>
    /// <param name="ConfiguredGroups">The part of it that the config adds, which every task gets.</param>
    private readonly record struct ProjectInputs(TaskInputs Default, List<FileGroup> ConfiguredGroups);
}
