using Pando.Model.Configuration;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Workspaces;

/// <summary>Finds the manifests, and has each ecosystem read its own.</summary>
internal sealed class ProjectDiscovery
{
    private static readonly string[] FixtureFolders = ["fixtures", "__fixtures__", "testdata", "template", "templates"];
    private readonly Checkout _checkout;

    public ProjectDiscovery(Checkout checkout, Settings settings, Ecosystem[] ecosystems)
    {
        _checkout = checkout;
        var (manifests, projectFiles) = FindManifests(settings.Files, ecosystems);
        if (manifests.Count + projectFiles.Count + settings.Projects.Count > Limits.Projects)
        {
            throw new UsageException(
                $"there are more than {Limits.Projects:N0} manifests and projects here, which is pando's limit. Name a part of the repository with -C."
            );
        }
        var byFolder = manifests.Keys.ToLookup(manifest => manifest.Parent);
        var places = settings
            .Projects.Where(declared => declared.Value["path"] is not null)
            .ToDictionary(declared => declared.Key, PlaceOf);
        var declaredPlaces = places.Values.ToHashSet();

        // A pattern for a folder takes in all that is under it.
        var ignored = GlobSet.Parse(WorkspacePath.Root, settings.Ignore);
        bool IsIgnored(WorkspacePath file) =>
            !ignored.IsEmpty
            && !ignored.RulesOut(file)
            && file.AndAbove().Any(path => !path.IsRoot && ignored.Matches(path));
        var absent = new AbsentProjects(checkout, settings.Files, ecosystems);
        bool IsProjectFolder(WorkspacePath folder) =>
            declaredPlaces.Contains(folder)
            || absent.HasManifestIn(folder)
            || byFolder[folder].Any(manifest => manifests.GetValueOrDefault(manifest)?.IsProject(manifest) == true);
        bool IsAmongFixtures(WorkspacePath file) =>
            Array.Exists(FixtureFolders, name => file.Value.Contains(name, StringComparison.Ordinal))
            && file.Parent.AndAbove()
                .Any(folder =>
                    FixtureFolders.Contains(folder.Name.ToString()) && folder.Parent.AndAbove().Any(IsProjectFolder)
                );
        projectFiles.RemoveAll(file =>
            !declaredPlaces.Contains(file.Parent)
            && !byFolder[file.Parent].Any(declaredPlaces.Contains)
            && (!settings.Discover || IsIgnored(file) || IsAmongFixtures(file))
        );

        var wanted = declaredPlaces
            .Concat(projectFiles.Select(file => file.Parent))
            .SelectMany(path =>
                manifests.ContainsKey(path)
                    ? [path]
                    : byFolder[path].Where(manifest => manifests[manifest].IsProject(manifest))
            )
            .ToHashSet();
        foreach (var manifest in manifests.Keys.Where(manifest => !wanted.Contains(manifest)).ToList())
        {
            var isIgnored = IsIgnored(manifest);
            if ((isIgnored || !settings.Discover) && manifests.Remove(manifest))
                PassedOver.Add(new(manifest, isIgnored ? "the config ignores it" : "the config turns discovery off"));
        }

        foreach (
            var manifest in manifests
                .Keys.Where(manifest => !wanted.Contains(manifest) && IsFetched(manifest, settings, ecosystems))
                .ToList()
        )
        {
            manifests.Remove(manifest);
        }

        var dormant = manifests
            .Keys.Where(manifest => !wanted.Contains(manifest) && IsAmongFixtures(manifest))
            .ToHashSet();

        var (found, failure) = (new List<DiscoveredProject>(), default(DiscoveryResult));
        foreach (var ecosystem in ecosystems)
        {
            var own = manifests
                .Where(pair => pair.Value == ecosystem)
                .ToLookup(pair => dormant.Contains(pair.Key), pair => pair.Key);
            var findings = checkout.Timeline.Measure($"read {ecosystem.Kind} projects", () =>
                ecosystem.Discover(new([.. own[false]], own[true].ToHashSet(), wanted))
            );
            found.AddRange(findings.Projects);
            failure = findings.Failure is null ? failure : findings;
            PassedOver.AddRange(findings.Skipped);
            WorkspaceTasks.AddRange(findings.WorkspaceTasks);
        }

        if (failure is not null && found.Count == failure.Projects.Count && places.Count + projectFiles.Count == 0)
            throw new UsageException(failure.Failure!);
        PassedOver.AddRange(
            dormant
                .Except(found.Select(project => project.Manifest!.Value))
                .Select(manifest => new SkippedManifest(
                    manifest,
                    "it is among a project's fixtures or templates, and nothing references it"
                ))
        );
        found = absent.Among(found, place =>
            declaredPlaces.Contains(place)
            || declaredPlaces.Contains(place.Parent)
            || (settings.Discover && !IsIgnored(place) && !IsAmongFixtures(place))
        );
        foreach (var problem in found.Select(project => project.Problem).OfType<string>())
            checkout.Notices.Warn(problem);
        Projects = new ProjectNamer(checkout, settings, found).Projects(places, projectFiles);
    }

    /// <summary>By name.</summary>
    public List<Project> Projects { get; }

    public List<SkippedManifest> PassedOver { get; } = [];

    public List<(TaskDefinition Task, Lazy<ExternalInputs> Reach)> WorkspaceTasks { get; } = [];

    private (Dictionary<WorkspacePath, Ecosystem> Manifests, List<WorkspacePath> ProjectFiles) FindManifests(
        IConfigFiles config,
        Ecosystem[] ecosystems
    )
    {
        var (manifests, projectFiles) = (new Dictionary<WorkspacePath, Ecosystem>(), new List<WorkspacePath>());
        bool IsThere(WorkspacePath file) =>
            !FileListing.IsInstalled(file) && _checkout.Root.GetTargetStamp(file).IsFile;
        foreach (var file in _checkout.Sources.Listing.Under(WorkspacePath.Root))
        {
            var name = file.Name;
            if (config.IsProjectFile(name) && IsThere(file))
                projectFiles.Add(file);
            foreach (var ecosystem in ecosystems)
            {
                if (ecosystem.IsManifest(name) && IsThere(file))
                    manifests[file] = ecosystem;
            }
        }

        return (manifests, projectFiles);
    }

    /// <summary>Whether a manifest lies among a tool's packages or builds, which someone forgot to have git ignore.</summary>
    private bool IsFetched(WorkspacePath manifest, Settings settings, Ecosystem[] ecosystems)
    {
        var listing = _checkout.Sources.Listing;
        return listing.Untracked.Contains(manifest)
            && (
                settings.SharedPaths.Folders.Any(folder => folder.Holds(manifest))
                || manifest
                    .Parent.AndAbove()
                    .Any(folder => Array.Exists(ecosystems, ecosystem => ecosystem.IsToolFolder(folder)))
            );
    }

    private WorkspacePath PlaceOf(MapEntry declared)
    {
        var (written, place) = (declared.Value["path"]!.Text!, declared.Value["path"]!.Place);
        var path = _checkout.Root.Resolve(
            WorkspacePath.Root,
            written.StartsWith("//", StringComparison.Ordinal) ? written[2..] : written
        );
        return path.IsOutside
                ? throw place.Error($"the project '{declared.Key}' lies outside the workspace. Give a path inside it.")
            : !_checkout.Root.GetStamp(path).Exists && !_checkout.Sparse.Lacks(path)
                ? throw place.Error($"the project '{declared.Key}' is declared at {path}, which does not exist.")
            : path;
    }
}
