using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Joins the projects that were discovered from manifests with what the config says of them: the declarations under
/// <c>projects</c>, and the <c>pando.project</c> files. It gives each project a unique name. Two packages that are both
/// called <c>utils</c> become, for example, <c>api/utils</c> and <c>web/utils</c>.
/// </summary>
/// <remarks>
/// The name in a <c>pando.project</c> file wins over that of a declaration, which wins over the discovered one. Only a
/// discovered name is replaced by a path when it clashes. A "project file" here is always a <c>pando.project</c> file:
/// a <c>.csproj</c> or a <c>package.json</c> is a manifest.
/// </remarks>
internal sealed class ProjectNamer(
    Checkout checkout,
    WorkspaceSettings settings,
    IEnumerable<DiscoveredProject> discovered
)
{
    private readonly List<Draft> _drafts = [.. discovered.Select(project => new Draft(project))];

    /// <summary>Creates the projects, sorted by name.</summary>
    /// <param name="declaredPaths">The path of each declaration that has one, by the declared name.</param>
    /// <param name="projectFiles">The <c>pando.project</c> files.</param>
    /// <exception cref="UsageException">A declaration fits no project or several, or a name is given twice.</exception>
    public List<Project> CreateProjects(
        Dictionary<string, WorkspacePath> declaredPaths,
        List<WorkspacePath> projectFiles
    )
    {
        ReadProjectFiles(projectFiles);
        ApplyDeclarations(declaredPaths);
        ResolveNameClashes();

        var countsByName = _drafts.CountBy(draft => draft.PreferredName).ToDictionary();
        var defaultSettings = settings.GetProjectSettings(declaredAs: null, ownFile: null);
        var projects = new List<Project>(_drafts.Count);
        foreach (var draft in _drafts)
        {
            var hasOwnConfig = draft.Declaration is not null || draft.ProjectFile is not null;
            var ownSettings = hasOwnConfig
                ? settings.GetProjectSettings(draft.Declaration?.Key, draft.ProjectFile)
                : defaultSettings;
            var clashingName = countsByName[draft.PreferredName] > 1 ? draft.PreferredName : null;
            projects.Add(new Project(draft.Name, draft.Discovered, ownSettings) { ClashingName = clashingName });
        }

        projects.Sort(Project.CompareByName);
        RejectDuplicateNames(projects);
        return projects;
    }

    private static void RejectDuplicateNames(List<Project> sortedProjects)
    {
        foreach (var (first, second) in sortedProjects.Zip(sortedProjects.Skip(1)))
        {
            if (first.Name == second.Name)
            {
                throw new UsageException(
                    $"the projects at {first.Folder} and {second.Folder} are both called '{first.Name}'. "
                        + "Give one another name in the config."
                );
            }
        }
    }

    /// <summary>
    /// Attaches each project file to the projects in its folder. A folder with none becomes a project.
    /// </summary>
    private void ReadProjectFiles(List<WorkspacePath> files)
    {
        if (files.Count == 0)
            return;

        var duplicates = files.GroupBy(file => file.Parent).FirstOrDefault(inFolder => inFolder.Count() > 1);
        if (duplicates is not null)
            throw new UsageException($"{string.Join(" and ", duplicates)} both describe one project. Keep one.");

        var draftsByFolder = _drafts.ToLookup(draft => draft.Discovered.Folder);
        var contents = Threads.MapInParallel(files, file => settings.Files.ReadProjectFile(file));
        foreach (var (file, content) in files.Zip(contents))
        {
            var folder = file.Parent;
            var drafts = draftsByFolder[folder].ToList();
            if (drafts.Count == 0)
                drafts.Add(AddCustomProject(Path.GetFileName(checkout.Root.ToAbsolute(folder)), folder));

            if (drafts.Count > 1 && content?["name"] is { } name)
            {
                throw name.Location.CreateError(
                    $"this folder has {drafts.Count} projects, so one name cannot serve. "
                        + "Name them under 'projects' in the workspace's config."
                );
            }

            foreach (var draft in drafts)
                draft.ProjectFile = content;
        }
    }

    /// <summary>Attaches each declaration under <c>projects</c> to the project that it describes.</summary>
    private void ApplyDeclarations(Dictionary<string, WorkspacePath> declaredPaths)
    {
        var draftsByPath = declaredPaths.Count == 0 ? null : IndexByFolderAndManifest();
        foreach (var declaration in settings.DeclaredProjects)
        {
            var draft = declaredPaths.TryGetValue(declaration.Key, out var path)
                ? FindOrAddByPath(declaration, path, [.. draftsByPath![path]])
                : FindByName(declaration);
            if (draft is null)
                continue;

            if (draft.Declaration is { } earlier)
            {
                throw declaration.Location.CreateError(
                    $"'{declaration.Key}' and '{earlier.Key}' are both the project at {draft.Discovered.Folder}. "
                        + "Keep one."
                );
            }
            draft.Declaration = declaration;
        }

        // Where another tool's config lists the projects and defines every task, only its projects count.
        if (!settings.HasBuiltInTasks && !settings.DiscoversProjects)
            _drafts.RemoveAll(draft => draft.Declaration is null);
    }

    private ILookup<WorkspacePath, Draft> IndexByFolderAndManifest()
    {
        var entries = new List<(WorkspacePath Path, Draft Draft)>();
        foreach (var draft in _drafts)
        {
            entries.Add((draft.Discovered.Folder, draft));
            if (draft.Discovered.Manifest is { } manifest)
                entries.Add((manifest, draft));
        }

        return entries.ToLookup(entry => entry.Path, entry => entry.Draft);
    }

    /// <summary>A declared folder that holds no manifest becomes a project of its own.</summary>
    private Draft FindOrAddByPath(MapEntry declaration, WorkspacePath path, List<Draft> draftsAtPath)
    {
        if (ChooseCandidate(declaration, draftsAtPath) is { } draft)
            return draft;
        if (!checkout.Root.IsFolder(path) && !checkout.Sparse.HasAbsentFiles(path))
        {
            throw declaration.Value["path"]!.Location.CreateError(
                $"{path} is neither a folder nor a project's manifest."
            );
        }

        return AddCustomProject(declaration.Key, path);
    }

    /// <summary>Null if no project has the name, but one that a sparse checkout leaves out might.</summary>
    private Draft? FindByName(MapEntry declaration)
    {
        var name = declaration.Key;
        var candidates = _drafts.FindAll(draft => (draft.NameInProjectFile ?? draft.Discovered.Name) == name);
        if (ChooseCandidate(declaration, candidates) is { } chosen)
            return chosen;

        // The name of a project that is not checked out may be a wrong guess, so no match is not an error.
        if (checkout.Sparse.IsSparse)
            return null;

        var suggestion = Suggestions.Suggest(name, _drafts.Select(draft => draft.PreferredName));
        throw declaration.Location.CreateError($"no project is called '{name}', so it needs a path.{suggestion}");
    }

    /// <summary>Picks the project that a declaration describes. Null if none of the candidates can be it.</summary>
    private Draft? ChooseCandidate(MapEntry declaration, List<Draft> candidates)
    {
        var name = declaration.Key;
        if (candidates.Count > 1 && candidates.FindAll(draft => draft.Discovered.Name == name) is [var sameName])
            candidates = [sameName];

        // Where another tool's config defines every task, a project is just a folder, and two may share one.
        if (!settings.HasBuiltInTasks)
            return candidates.Find(draft => draft.Declaration is null);

        if (candidates.Count > 1)
        {
            var manifests = string.Join(", ", candidates.Select(draft => draft.Discovered.Manifest));
            throw declaration.Location.CreateError(
                $"'{name}' could be any of {manifests}. Give one of them as its path."
            );
        }

        return candidates.FirstOrDefault();
    }

    private Draft AddCustomProject(string name, WorkspacePath folder)
    {
        var isAbsent = checkout.Sparse.IsSparse && !checkout.Root.IsFolder(folder);
        var project = new DiscoveredProject(ProjectKinds.Custom, name, folder, Manifest: null) { IsAbsent = isAbsent };
        var draft = new Draft(project);
        _drafts.Add(draft);
        return draft;
    }

    /// <summary>A path that replaces a name may clash in turn, so this repeats until nothing changes.</summary>
    private void ResolveNameClashes()
    {
        var hasRenamed = true;
        while (hasRenamed)
        {
            hasRenamed = false;
            var clashes = _drafts.GroupBy(draft => draft.Name).Where(sameName => sameName.Count() > 1).ToList();
            foreach (var clash in clashes)
                hasRenamed |= RenameByPath([.. clash]);
        }
    }

    /// <summary>
    /// Names projects by their folders, or by their manifests where the folder is not enough. A name from the config
    /// stays. Returns whether any name changed.
    /// </summary>
    private static bool RenameByPath(List<Draft> clashing)
    {
        var hasRenamed = false;
        foreach (var draft in clashing.Where(draft => draft.ConfiguredName is null))
        {
            var folder = draft.Discovered.Folder;
            var hasTriedFolder = draft.PathAsName is not null;
            var sharesFolder = clashing.Exists(other => other != draft && other.Discovered.Folder == folder);
            var path = hasTriedFolder || sharesFolder ? draft.Discovered.Manifest ?? folder : folder;

            hasRenamed |= path.ToString() != draft.PathAsName;
            draft.PathAsName = path.ToString();
        }

        return hasRenamed;
    }

    /// <summary>A project whose name and settings are not final yet.</summary>
    private sealed class Draft(DiscoveredProject discovered)
    {
        public DiscoveredProject Discovered => discovered;

        /// <summary>Its entry under <c>projects</c> in the workspace's config.</summary>
        public MapEntry? Declaration { get; set; }

        /// <summary>The content of its <c>pando.project</c> file.</summary>
        public ConfigNode? ProjectFile { get; set; }

        /// <summary>The path that replaces its name, if that name clashes.</summary>
        public string? PathAsName { get; set; }

        public string? NameInProjectFile => ProjectFile?["name"]?.Text;

        public string? ConfiguredName => NameInProjectFile ?? Declaration?.Key;

        /// <summary>The name that it gets unless that clashes.</summary>
        public string PreferredName => ConfiguredName ?? discovered.Name;

        public string Name => PathAsName ?? PreferredName;
    }
}
