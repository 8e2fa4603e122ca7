using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Features.Focus;

/// <summary>
/// What <c>pando focus</c> keeps of a repository: the selected projects, the projects that they and their tasks depend
/// on, and every file that any of those reads.
/// </summary>
internal sealed class FocusSet
{
    /// <summary>
    /// Ends the walk upwards from a path outside the repository. Such a walk never meets the top, and each step only
    /// adds another <c>..</c> to the path.
    /// </summary>
    private const int MaxPathLength = 4096;

    private readonly Workspace _workspace;

    /// <summary>The folders of the workspace and of the kept projects, and all above them in the repository.</summary>
    private readonly HashSet<WorkspacePath> _enclosingFolders = [];

    private FocusSet(Workspace workspace) => _workspace = workspace;

    /// <summary>The projects that are kept.</summary>
    public HashSet<Project> Projects { get; } = [];

    /// <summary>The files that are kept.</summary>
    public HashSet<WorkspacePath> Files { get; } = [];

    /// <summary>The input patterns outside the kept projects. Later commits may add files that match them.</summary>
    public List<Glob> ExternalGlobs { get; } = [];

    /// <summary>The files of the repository that are not kept.</summary>
    public List<WorkspacePath> OtherFiles { get; } = [];

    private Checkout Checkout => _workspace.Checkout;

    /// <summary>Finds the projects and files that the selected projects need.</summary>
    /// <param name="workspace">The workspace.</param>
    /// <param name="selected">The projects to start from.</param>
    /// <param name="extraFiles">Files to keep even if no project needs them.</param>
    public static FocusSet Find(
        Workspace workspace,
        IEnumerable<Project> selected,
        IEnumerable<WorkspacePath> extraFiles
    )
    {
        var focus = new FocusSet(workspace);
        var projectsAndTasks = Graphs.FindReachable<object>(selected, focus.GetRequirements);
        focus.AddProjects(projectsAndTasks.OfType<Project>());
        focus.AddFiles(projectsAndTasks.OfType<ProjectTask>(), extraFiles);
        return focus;
    }

    /// <summary>
    /// The projects that are not kept, so that later commands know of them. A left-out manifest that is not a project
    /// is listed too, with an empty kind and name.
    /// </summary>
    public List<AbsentProject> ListLeftOutProjects()
    {
        var projects = _workspace
            .Projects.Where(project => !Projects.Contains(project) && !IsCompleteAnyway(project))
            .Select(DescribeAsAbsent);
        var otherManifests = _workspace
            .SkippedManifests.Where(skipped => !Files.Contains(skipped.Manifest))
            .Select(skipped => new AbsentProject(skipped.Manifest, Kind: "", Name: ""));
        return [.. projects, .. otherManifests];
    }

    /// <summary>
    /// Whether the folder is at or above the workspace or a kept project. The files directly in such a folder are kept,
    /// because tools look for settings there.
    /// </summary>
    public bool KeepsFilesDirectlyIn(WorkspacePath folder) => _enclosingFolders.Contains(folder);

    public bool IsInKeptProject(WorkspacePath path) => _workspace.FindOwners(path).Any(Projects.Contains);

    private static AbsentProject DescribeAsAbsent(Project project)
    {
        var kind = project.Manifest is null ? ProjectKinds.Custom : project.Kind;
        return new AbsentProject(project.ManifestOrFolder, kind, project.ClashingName ?? project.Name);
    }

    /// <summary>The input patterns by their start, which is the literal path before the first wildcard.</summary>
    private static ILookup<WorkspacePath, GlobSet> IndexPatterns(List<TaskInputs> inputs, List<FileGroup> groups)
    {
        var groupPatterns = groups.SelectMany(group => group.Globs);
        var listedPatterns = inputs.Select(taskInputs => taskInputs.ListedPatterns);
        return GlobSet.IndexByStart(groupPatterns.Concat(listedPatterns));
    }

    private void AddProjects(IEnumerable<Project> projects)
    {
        Projects.UnionWith(projects);
        var folders = Projects.Select(project => project.Folder).Append(WorkspacePath.Root);
        _enclosingFolders.UnionWith(folders.SelectMany(WalkUpToTop));
    }

    /// <summary>Sorts the repository's files into those that the projects and tasks need, and the others.</summary>
    private void AddFiles(IEnumerable<ProjectTask> tasks, IEnumerable<WorkspacePath> extraFiles)
    {
        var allFiles = ListRepositoryFiles();
        var inputs = CollectInputs(tasks);
        var groups = CollectFileGroups(inputs);
        var patternsByStart = IndexPatterns(inputs, groups);
        var namedFiles = CollectNamedFiles(inputs, groups);
        namedFiles.UnionWith(extraFiles);

        ExternalGlobs.AddRange(FindExternalGlobs(patternsByStart));
        Files.UnionWith(allFiles.Where(file => namedFiles.Contains(file) || IsNeeded(file, patternsByStart)));
        AddLinkTargets(allFiles);
        OtherFiles.AddRange(allFiles.Where(file => !Files.Contains(file)));
    }

    /// <summary>The edges of a graph whose nodes are both projects and tasks.</summary>
    private IEnumerable<object> GetRequirements(object projectOrTask)
    {
        if (projectOrTask is Project project)
        {
            var importedProjects = _workspace.GetImports(project)?.Imports.Select(import => import.Target) ?? [];
            return [.. project.Dependencies, .. importedProjects, .. _workspace.Tasks.GetAll(project)];
        }

        // A project's task brings in its whole project, but a task of the workspace brings in only itself.
        var dependencies = _workspace.FindTaskEdges((ProjectTask)projectOrTask).Select(edge => edge.Task);
        return dependencies.Select(object (task) => task.Project.IsWorkspace ? task : task.Project);
    }

    /// <summary>If the workspace is a subfolder of its repository, this includes the files outside it.</summary>
    private List<WorkspacePath> ListRepositoryFiles()
    {
        var workspaceFiles = Checkout.Sources.Listing.Files;
        if (Checkout.Git is not { } git || git.Top == Checkout.Root.Folder)
            return [.. workspaceFiles];

        var trackedNames = GitRepository.SplitRecords(git.RunOrThrow("ls-files", "-z").Output.Span);
        var trackedFiles = trackedNames.Select(name => Checkout.Root.ToRelative(Path.Join(git.Top, name)));
        return [.. workspaceFiles.Union(trackedFiles)];
    }

    private List<TaskInputs> CollectInputs(IEnumerable<ProjectTask> tasks) =>
        [.. Projects.Select(_workspace.Inputs.GetProjectInputs), .. tasks.Select(_workspace.Inputs.GetTaskInputs)];

    /// <summary>
    /// The file groups of the inputs, and those that <c>pando check</c> also reads for the kept projects. Of the
    /// latter, only plain lists of files count, and only from checks that run for one project alone. All that
    /// <c>pando.inputs.yaml</c> holds for a kept project counts.
    /// </summary>
    private List<FileGroup> CollectFileGroups(List<TaskInputs> inputs)
    {
        var checkGroups = Projects
            .SelectMany(project => project.Discovered.GetChecks())
            .Where(check => check.SharedFolder is null)
            .SelectMany(check => check.ExtraInputs)
            .Where(group => group.Globs.Count == 0);
        var recordedGroups = Projects.SelectMany(_workspace.Inputs.Recorded.ListGroups);
        var taskGroups = inputs.SelectMany(taskInputs => taskInputs.Groups);
        return [.. taskGroups.Concat(checkGroups).Concat(recordedGroups).Distinct()];
    }

    /// <summary>The files that something needs by their exact paths.</summary>
    private HashSet<WorkspacePath> CollectNamedFiles(List<TaskInputs> inputs, List<FileGroup> groups)
    {
        var files = groups.SelectMany(group => group.Files).ToHashSet();
        files.UnionWith(inputs.SelectMany(taskInputs => taskInputs.Slices).Select(slice => slice.File));
        foreach (var project in Projects)
        {
            files.UnionWith(project.Discovered.GetFilesRequiredByToolchain());
            files.UnionWith(_workspace.GetImports(project)?.Files ?? []);
        }

        files.UnionWith(FindPathsMentionedInConfig());
        files.UnionWith(_workspace.Settings.Files.WorkspaceWideFiles.Select(Checkout.Root.ToRelative));
        return files;
    }

    /// <summary>Any word in the config may be a path, such as that of a custom rule, a baseline or a script.</summary>
    private IEnumerable<WorkspacePath> FindPathsMentionedInConfig()
    {
        // The "projects" section is not searched, because it also describes the projects that are left out.
        var sections = _workspace.Settings.Tree!.Entries.Where(entry => entry.Key != "projects");
        var nodes = Graphs.FindReachable(sections.Select(entry => entry.Value), node =>
            node.Items.Concat(node.Entries.Select(entry => entry.Value))
        );

        var words = nodes.OfType<ScalarNode>().SelectMany(node => node.Value?.Split(' ') ?? []);
        // The path of a custom rule may be written as "file:rules/a.cs".
        return words.Select(word => WorkspacePath.Root.Join(word.Replace("file:", "")));
    }

    private List<Glob> FindExternalGlobs(ILookup<WorkspacePath, GlobSet> patternsByStart) =>
        patternsByStart
            .SelectMany(sets => sets)
            .SelectMany(set => set.Includes)
            .Where(glob => !IsInKeptProject(glob.Start))
            .DistinctBy(glob => glob.ToString())
            .ToList();

    private bool IsNeeded(WorkspacePath file, ILookup<WorkspacePath, GlobSet> patternsByStart) =>
        KeepsFilesDirectlyIn(file.Parent)
        || IsInKeptProject(file)
        || IsInSettingsFolder(file)
        || WalkUpToTop(file).Any(start => patternsByStart[start].Any(set => set.Matches(file)));

    /// <summary>Whether the file is in a folder such as <c>.config</c> or <c>.yarn</c>, above a kept project.</summary>
    private bool IsInSettingsFolder(WorkspacePath file) => WalkUpToTop(file.Parent).Any(IsSettingsFolder);

    private bool IsSettingsFolder(WorkspacePath folder)
    {
        var isHidden = folder.Name is ['.', not '.', ..];
        return isHidden && _enclosingFolders.Contains(folder.Parent) && !_workspace.IsProjectFolder(folder);
    }

    /// <summary>Keeps what the kept links lead to, and what any links among that lead to in turn.</summary>
    private void AddLinkTargets(List<WorkspacePath> allFiles)
    {
        IEnumerable<WorkspacePath> GetTargets(IEnumerable<WorkspacePath> files) =>
            files.Select(ResolveLink).OfType<WorkspacePath>();

        var targets = Graphs.FindReachable(GetTargets(Files), target => GetTargets(allFiles.Where(target.Contains)));
        foreach (var target in targets)
            Files.UnionWith(allFiles.Where(target.Contains));
    }

    /// <summary>Null if the file is not a link, or links to a folder above itself, which would keep too much.</summary>
    private WorkspacePath? ResolveLink(WorkspacePath file)
    {
        var path = Checkout.Root.ToAbsolute(file);
        if (FileStamp.Read(path).Kind != FileKind.Link)
            return null;

        var target = Checkout.Root.Resolve(file.Parent, Links.ReadTarget(path));
        return target.Contains(file) ? null : target;
    }

    /// <summary>
    /// A project that shares its folder with a kept one, and whose dependencies are kept, lacks nothing. So it is not
    /// listed as left out.
    /// </summary>
    private bool IsCompleteAnyway(Project project) =>
        IsInKeptProject(project.Folder) && project.Dependencies.TrueForAll(Projects.Contains);

    /// <summary>The path and each folder above it, up to the top of the repository.</summary>
    private IEnumerable<WorkspacePath> WalkUpToTop(WorkspacePath path)
    {
        var top = Checkout.Root.ToRelative(Checkout.RepositoryRoot.Folder);
        yield return path;
        while (path != top && path.Value.Length <= MaxPathLength)
        {
            path = path.Parent;
            yield return path;
        }
    }
}
