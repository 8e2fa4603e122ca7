using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Joins the projects that were found with those that the config declares, and gives each a name of its own.</summary>
internal sealed class ProjectNamer(Checkout checkout, Settings settings, IEnumerable<DiscoveredProject> found)
{
    private readonly List<Draft> _drafts = [.. found.Select(project => new Draft(project))];

    /// <param name="places">The path of each declaration that has one.</param>
    /// <param name="projectFiles">The <c>pando.project</c> files.</param>
    public List<Project> Projects(Dictionary<string, WorkspacePath> places, List<WorkspacePath> projectFiles)
    {
        ReadProjectFiles(projectFiles);
        Declare(places);
        var counts = _drafts.CountBy(draft => draft.Wish).ToDictionary();
        SettleClashes();

        var plain = settings.For(null, null);
        var projects = _drafts.ConvertAll(draft => new Project(
            draft.Name,
            draft.Found,
            draft is { Declaration: null, OwnFile: null } ? plain : settings.For(draft.Declaration?.Key, draft.OwnFile)
        )
        {
            ClashingName = counts[draft.Wish] > 1 ? draft.Wish : null,
        });
        projects.Sort(Project.ByName);
        return
            projects.Zip(projects.Skip(1)).FirstOrDefault(pair => pair.First.Name == pair.Second.Name)
                is ({ } first, { } second)
            ? throw new UsageException(
                $"the projects at {first.Folder} and {second.Folder} are both called '{first.Name}'. Give one another name in the config."
            )
            : projects;
    }

    private Draft AddCustom(string name, WorkspacePath folder)
    {
        _drafts.Add(
            new(
                new(ProjectKinds.Custom, name, folder, null)
                {
                    IsAbsent = checkout.Sparse.IsNarrowed && !checkout.Root.IsFolder(folder),
                }
            )
        );
        return _drafts[^1];
    }

    /// <summary>Such a file adds to each project of its folder, or makes the folder one.</summary>
    private void ReadProjectFiles(List<WorkspacePath> files)
    {
        if (files.GroupBy(file => file.Parent).FirstOrDefault(same => same.Count() > 1) is { } twice)
            throw new UsageException($"{string.Join(" and ", twice)} both describe one project. Keep one.");
        var byFolder = files.Count == 0 ? null : _drafts.ToLookup(draft => draft.Found.Folder);
        foreach (var (file, own) in files.Zip(Threads.Map(files, file => settings.Files.ReadProjectFile(file))))
        {
            var drafts = byFolder![file.Parent].ToList() is [_, ..] there
                ? there
                : [AddCustom(Path.GetFileName(checkout.Root.Absolute(file.Parent)), file.Parent)];
            if (drafts.Count > 1 && own?["name"] is { } name)
            {
                throw name.Place.Error(
                    $"this folder has {drafts.Count} projects, so one name cannot serve. Name them under 'projects' in the workspace's config."
                );
            }
            drafts.ForEach(draft => draft.OwnFile = own);
        }
    }

    /// <summary>Matches each declaration with the project that it adds to, which is a new one where no manifest is.</summary>
    private void Declare(Dictionary<string, WorkspacePath> places)
    {
        var byPlace =
            places.Count == 0
                ? null
                : _drafts
                    .SelectMany(draft =>
                        new[] { draft.Found.Folder, draft.Found.Manifest }
                            .OfType<WorkspacePath>()
                            .Select(place => (place, draft))
                    )
                    .ToLookup(pair => pair.place, pair => pair.draft);
        foreach (var declaration in settings.Projects)
        {
            var (name, hasPath) = (declaration.Key, places.TryGetValue(declaration.Key, out var path));
            var candidates = hasPath
                ? [.. byPlace![path]]
                : _drafts.FindAll(draft => (draft.OwnFile?["name"]?.Text ?? draft.Found.Name) == name);
            if (candidates.Count > 1 && candidates.FindAll(draft => draft.Found.Name == name) is [var same])
                candidates = [same];

            // Where another tool's files say all that can be run, a project is a folder, and two may share one.
            if (!settings.HasBuiltInTasks)
                candidates = [.. candidates.Where(draft => draft.Declaration is null).Take(1)];
            if (candidates.Count > 1)
            {
                throw declaration.Place.Error(
                    $"'{name}' could be any of {string.Join(", ", candidates.Select(draft => draft.Found.Manifest))}. Give one of them as its path."
                );
            }
            // The name of an absent project may only have been guessed.
            if (candidates.Count == 0 && !hasPath && checkout.Sparse.IsNarrowed)
                continue;
            if (candidates.Count == 0 && !hasPath)
            {
                throw declaration.Place.Error(
                    $"no project is called '{name}', so it needs a path.{Suggestions.Suggest(name, _drafts.Select(draft => draft.Wish))}"
                );
            }
            if (candidates.Count == 0 && !checkout.Root.IsFolder(path) && !checkout.Sparse.Lacks(path))
                throw declaration.Value["path"]!.Place.Error($"{path} is neither a folder nor a project's manifest.");

            var chosen = candidates.FirstOrDefault() ?? AddCustom(name, path);
            chosen.Declaration = chosen.Declaration is { } other
                ? throw declaration.Place.Error(
                    $"'{name}' and '{other.Key}' are both the project at {chosen.Found.Folder}. Keep one."
                )
                : declaration;
        }

        _drafts.RemoveAll(draft => !settings.HasBuiltInTasks && !settings.Discover && draft.Declaration is null);
    }

    /// <summary>Projects whose names clash are named by their folders, or by their manifests where they share the folder too. A name from the config stands.</summary>
    private void SettleClashes()
    {
        for (var changed = true; changed; )
        {
            changed = false;
            foreach (var clash in _drafts.GroupBy(draft => draft.Name).Where(group => group.Count() > 1).ToList())
            {
                foreach (var draft in clash.Where(draft => draft.GivenName is null))
                {
                    var needsManifest =
                        draft.Path is not null
                        || clash.Any(other => other != draft && other.Found.Folder == draft.Found.Folder);
                    var path = (
                        needsManifest ? draft.Found.Manifest ?? draft.Found.Folder : draft.Found.Folder
                    ).ToString();
                    (changed, draft.Path) = (changed || path != draft.Path, path);
                }
            }
        }
    }

    private sealed class Draft(DiscoveredProject found)
    {
        public DiscoveredProject Found => found;

        public MapEntry? Declaration { get; set; }

        public ConfigNode? OwnFile { get; set; }

        /// <summary>The path that stands in for a name which clashes.</summary>
        public string? Path { get; set; }

        public string? GivenName => OwnFile?["name"]?.Text ?? Declaration?.Key;

        public string Wish => GivenName ?? found.Name;

        public string Name => Path ?? Wish;
    }
}
