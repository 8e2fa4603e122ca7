using Pando.Config;
using Pando.Ecosystems;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;
using Pando.Tasks;

namespace Pando.Workspaces;

/// <summary>Finds the manifests, has each ecosystem read its own, adds the declared projects, and names them all.</summary>
internal sealed class Discovery
{
    private static readonly string[] FixtureFolders = ["fixtures", "__fixtures__", "testdata", "template", "templates"];
    private readonly Checkout _checkout;

    public Discovery(Checkout checkout, Settings settings, IEcosystem[] ecosystems)
    {
        _checkout = checkout;
        var manifests = FindManifests(ecosystems);
        var byFolder = manifests.Keys.ToLookup(manifest => manifest.Parent);
        var places = settings.Projects.Where(declared => declared.Path is not null).ToDictionary(declared => declared, PlaceOf);
        var wanted = places.Values.SelectMany(path => manifests.ContainsKey(path) ? [path] : byFolder[path].Where(manifest => manifests[manifest].IsProject(manifest))).ToHashSet();

        // A pattern for a folder takes in all that is under it.
        var ignored = GlobSet.Parse(WorkspacePath.Root, settings.Ignore);
        foreach (var manifest in manifests.Keys.Where(manifest => !wanted.Contains(manifest)).ToList())
        {
            var isIgnored = !ignored.IsEmpty && !ignored.RulesOut(manifest) && manifest.AndAbove().Any(path => !path.IsRoot && ignored.Matches(path));
            if ((isIgnored || !settings.Discover) && manifests.Remove(manifest))
                PassedOver.Add(new(manifest, isIgnored ? "the config ignores it" : "the config turns discovery off"));
        }

        bool IsProjectFolder(WorkspacePath folder) => places.ContainsValue(folder) || byFolder[folder].Any(manifest => manifests.GetValueOrDefault(manifest)?.IsProject(manifest) == true);
        bool IsAmongFixtures(WorkspacePath manifest) => Array.Exists(FixtureFolders, name => manifest.Value.Contains(name, StringComparison.Ordinal))
            && manifest.Parent.AndAbove().Any(folder => FixtureFolders.Contains(folder.Name.ToString()) && folder.Parent.AndAbove().Any(IsProjectFolder));
        var dormant = manifests.Keys.Where(manifest => !wanted.Contains(manifest) && IsAmongFixtures(manifest)).ToHashSet();

        var found = new List<FoundProject>();
        foreach (var ecosystem in ecosystems)
        {
            var own = manifests.Where(pair => pair.Value == ecosystem).ToLookup(pair => dormant.Contains(pair.Key), pair => pair.Key);
            var findings = checkout.Timeline.Measure($"read {ecosystem.Kind} projects", () => ecosystem.Discover(new([.. own[false]], own[true].ToHashSet(), wanted)));
            found.AddRange(findings.Projects);
            PassedOver.AddRange(findings.PassedOver);
            WorkspaceTasks.AddRange(findings.WorkspaceTasks);
        }

        PassedOver.AddRange(dormant.Except(found.Select(project => project.Manifest!.Value))
            .Select(manifest => new PassedOver(manifest, "it is among a project's fixtures or templates, and nothing references it")));
        foreach (var problem in found.Select(project => project.Problem).OfType<string>())
            checkout.Notices.Warn(problem);
        Projects = Name(found, Declare(found, settings.Projects, places));
    }

    /// <summary>By name.</summary>
    public List<Project> Projects { get; }

    public List<PassedOver> PassedOver { get; } = [];

    public List<(TaskDefinition Task, Lazy<Reach> Reach)> WorkspaceTasks { get; } = [];

    private Dictionary<WorkspacePath, IEcosystem> FindManifests(IEcosystem[] ecosystems)
    {
        var manifests = new Dictionary<WorkspacePath, IEcosystem>();
        foreach (var file in _checkout.Sources.Listing.Under(WorkspacePath.Root))
        {
            foreach (var ecosystem in ecosystems)
            {
                if (ecosystem.IsManifest(file.Name) && !Listing.IsInstalled(file) && FileStamp.Following(_checkout.Root.Absolute(file)).IsFile)
                    manifests[file] = ecosystem;
            }
        }

        return manifests;
    }

    private WorkspacePath PlaceOf(ProjectSettings declared)
    {
        var written = declared.Path!.Text!;
        var path = _checkout.Root.Resolve(WorkspacePath.Root, written.StartsWith("//", StringComparison.Ordinal) ? written[2..] : written);
        return path.IsOutside ? throw declared.Path.Place.Error($"the project '{declared.Name}' lies outside the workspace. Give a path inside it.")
            : !Path.Exists(_checkout.Root.Absolute(path)) ? throw declared.Path.Place.Error($"the project '{declared.Name}' is declared at {path}, which does not exist.")
            : path;
    }

    /// <summary>Matches each declaration with the project that it adds to, which is a new one where no manifest is.</summary>
    private Dictionary<FoundProject, ProjectSettings> Declare(List<FoundProject> found, IReadOnlyList<ProjectSettings> declarations, Dictionary<ProjectSettings, WorkspacePath> places)
    {
        var declared = new Dictionary<FoundProject, ProjectSettings>(ReferenceEqualityComparer.Instance);
        var byPlace = declarations.Count == 0 ? null : found.SelectMany(project => new[] { (Place: project.Folder, project), (Place: project.Manifest!.Value, project) }).ToLookup(pair => pair.Place, pair => pair.project);
        foreach (var declaration in declarations)
        {
            var hasPath = places.TryGetValue(declaration, out var path);
            var candidates = hasPath ? [.. byPlace![path]] : found.FindAll(project => project.Name == declaration.Name);
            if (candidates.Count > 1 && candidates.FindAll(project => project.Name == declaration.Name) is [var same])
                candidates = [same];
            if (candidates.Count > 1)
                throw declaration.Place.Error($"'{declaration.Name}' could be any of {string.Join(", ", candidates.Select(project => project.Manifest))}. Give one of them as its path.");
            if (candidates.Count == 0 && !hasPath)
                throw declaration.Place.Error($"no project is called '{declaration.Name}', so it needs a path.{Spelling.Suggest(declaration.Name, found.Select(project => project.Name))}");
            if (candidates.Count == 0 && !Directory.Exists(_checkout.Root.Absolute(path)))
                throw declaration.Path!.Place.Error($"{path} is neither a folder nor a project's manifest.");
            if (candidates.Count == 0)
                found.Add(new(Catalogue.Custom, declaration.Name, path, null));

            var project = candidates.FirstOrDefault() ?? found[^1];
            if (!declared.TryAdd(project, declaration))
                throw declaration.Place.Error($"'{declaration.Name}' and '{declared[project].Name}' are both the project at {project.Folder}. Keep one.");
        }

        return declared;
    }

    /// <summary>Projects whose names clash are named by their folders, or by their manifests where they share the folder too. A declared name stands.</summary>
    private static List<Project> Name(List<FoundProject> found, Dictionary<FoundProject, ProjectSettings> declared)
    {
        var names = found.Select(project => declared.GetValueOrDefault(project)?.Name ?? project.Name).ToArray();
        var wished = names.ToArray();
        var byFolder = found.ToLookup(project => project.Folder);
        for (var changed = true; changed;)
        {
            changed = false;
            foreach (var clash in Enumerable.Range(0, found.Count).GroupBy(i => names[i]).Where(group => group.Count() > 1))
            {
                foreach (var i in clash.Where(i => !declared.ContainsKey(found[i])))
                {
                    var sharesFolder = clash.Any(other => other != i && found[other].Folder == found[i].Folder);
                    var name = sharesFolder || (names[i] != wished[i] && byFolder[found[i].Folder].Count() > 1) || names[i] == found[i].Manifest!.Value.Value
                        ? found[i].Manifest!.Value.Value
                        : found[i].Folder.ToString();
                    (changed, names[i]) = (changed || name != names[i], name);
                }
            }
        }

        var counts = wished.CountBy(name => name).ToDictionary();
        var projects = found.Select((project, i) => new Project(names[i], project, declared.TryGetValue(project, out var settings) ? [settings] : [])
        {
            ClashingName = counts[wished[i]] > 1 ? wished[i] : null,
        }).ToList();
        projects.Sort(Project.ByName);
        return projects.Zip(projects.Skip(1)).FirstOrDefault(pair => pair.First.Name == pair.Second.Name) is ({ } first, { } second)
            ? throw new UsageException($"the projects at {first.Folder} and {second.Folder} are both called '{first.Name}'. Give one another name under 'projects' in the config.")
            : projects;
    }
}
