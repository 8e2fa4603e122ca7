using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Git;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Lists the manifests, such as <c>package.json</c>, and the <c>pando.project</c> files, and decides which of them to
/// read. It starts with every manifest, and removes those that the config excludes or that lie in a tool's folders. A
/// path is declared if an entry under <c>projects</c> in the config gives it. A manifest is required if it is
/// declared, or is a project's in a folder that is declared or has a project file. Any other manifest is optional, and
/// only those can be removed or taken for fixtures.
/// </summary>
internal sealed class ManifestSearch
{
    /// <summary>Says that a path starts at the workspace's root, as a declared path does even without it.</summary>
    private const string RootMark = "//";

    private static readonly string[] FixtureFolders = ["fixtures", "__fixtures__", "testdata", "template", "templates"];

    private readonly Checkout _checkout;
    private readonly WorkspaceSettings _settings;
    private readonly Ecosystem[] _ecosystems;
    private readonly GlobSet _ignorePatterns;
    private readonly HashSet<WorkspacePath> _declaredPaths;

    /// <summary>The manifests that are still candidates, each with the ecosystem that reads it.</summary>
    private readonly Dictionary<WorkspacePath, Ecosystem> _manifests;

    /// <summary>Every manifest that was found, including those that are later removed from the candidates.</summary>
    private readonly ILookup<WorkspacePath, WorkspacePath> _manifestsByFolder;

    /// <summary>The manifests that the config or a project file asks for. No rule removes these.</summary>
    private readonly HashSet<WorkspacePath> _requiredManifests = [];

    private ManifestSearch(
        Checkout checkout,
        WorkspaceSettings settings,
        Ecosystem[] ecosystems,
        FoundFiles files,
        Dictionary<string, WorkspacePath> declaredPaths,
        AbsentProjects absentProjects
    )
    {
        _checkout = checkout;
        _settings = settings;
        _ecosystems = ecosystems;
        _ignorePatterns = GlobSet.Parse(WorkspacePath.Root, settings.IgnorePatterns);
        _declaredPaths = [.. declaredPaths.Values];
        _manifests = files.Manifests;
        _manifestsByFolder = files.Manifests.Keys.ToLookup(manifest => manifest.Parent);
        ProjectFiles = files.ProjectFiles;
        DeclaredPaths = declaredPaths;
        AbsentProjects = absentProjects;
    }

    /// <summary>The path of each project that the config declares with one, by the project's name.</summary>
    public Dictionary<string, WorkspacePath> DeclaredPaths { get; }

    /// <summary>The <c>pando.project</c> files to read.</summary>
    public List<WorkspacePath> ProjectFiles { get; }

    /// <summary>The manifests that the config leaves out.</summary>
    public List<SkippedManifest> SkippedManifests { get; } = [];

    /// <summary>The manifests among fixtures and templates. One is a project only if another refers to it.</summary>
    public HashSet<WorkspacePath> FixtureManifests { get; } = [];

    public AbsentProjects AbsentProjects { get; }

    /// <exception cref="UsageException">There are too many manifests, or a declared path is wrong.</exception>
    public static ManifestSearch Run(Checkout checkout, WorkspaceSettings settings, Ecosystem[] ecosystems)
    {
        var files = FindFiles(checkout, settings.Files, ecosystems);
        if (files.Manifests.Count + files.ProjectFiles.Count + settings.DeclaredProjects.Count > Limits.ProjectCount)
        {
            throw new UsageException(
                $"there are more than {Limits.ProjectCount:N0} manifests and projects here, which is pando's limit. "
                    + "Name a part of the repository with -C."
            );
        }

        var declaredPaths = settings
            .DeclaredProjects.Where(declaration => declaration.Value["path"] is not null)
            .ToDictionary(declaration => declaration.Key, declaration => ResolveDeclaredPath(checkout, declaration));
        var absentProjects = AbsentProjects.Read(checkout, settings.Files, ecosystems);

        var search = new ManifestSearch(checkout, settings, ecosystems, files, declaredPaths, absentProjects);
        search.RemoveExcludedProjectFiles();
        search.FindRequiredManifests();
        search.RemoveExcludedManifests();
        search.RemoveManifestsInToolFolders();
        search.FindFixtureManifests();
        return search;
    }

    /// <summary>Lists the manifests that one ecosystem should read.</summary>
    public DiscoveryRequest CreateRequest(Ecosystem ecosystem)
    {
        var manifests = new List<WorkspacePath>();
        var fixtures = new HashSet<WorkspacePath>();
        foreach (var (manifest, manifestEcosystem) in _manifests)
        {
            if (manifestEcosystem != ecosystem)
                continue;

            if (FixtureManifests.Contains(manifest))
                fixtures.Add(manifest);
            else
                manifests.Add(manifest);
        }

        return new DiscoveryRequest(manifests, fixtures, _requiredManifests);
    }

    /// <summary>Whether a manifest or project folder at this path would count, if it were checked out.</summary>
    public bool WouldFind(WorkspacePath path) =>
        _declaredPaths.Contains(path) || _declaredPaths.Contains(path.Parent) || IsDiscoverable(path);

    private static FoundFiles FindFiles(Checkout checkout, IConfigFiles configFiles, Ecosystem[] ecosystems)
    {
        bool IsUsable(WorkspacePath file) =>
            !FileListing.IsInInstalledPackage(file) && checkout.Root.GetTargetStamp(file).IsFile;

        var found = new FoundFiles([], []);
        foreach (var file in checkout.Sources.Listing.GetFilesUnder(WorkspacePath.Root))
        {
            var name = file.Name;
            if (configFiles.IsProjectFile(name) && IsUsable(file))
                found.ProjectFiles.Add(file);

            foreach (var ecosystem in ecosystems)
            {
                if (ecosystem.IsManifest(name) && IsUsable(file))
                    found.Manifests[file] = ecosystem;
            }
        }

        return found;
    }

    private static WorkspacePath ResolveDeclaredPath(Checkout checkout, MapEntry declaration)
    {
        var pathNode = declaration.Value["path"]!;
        var written = pathNode.Text!;
        var hasRootMark = written.StartsWith(RootMark, StringComparison.Ordinal);
        var withoutRootMark = hasRootMark ? written[RootMark.Length..] : written;
        var path = checkout.Root.Resolve(WorkspacePath.Root, withoutRootMark);

        if (path.IsOutside)
        {
            throw pathNode.Location.CreateError(
                $"the project '{declaration.Key}' lies outside the workspace. Give a path inside it."
            );
        }
        if (!checkout.Root.GetStamp(path).Exists && !checkout.Sparse.HasAbsentFiles(path))
        {
            throw pathNode.Location.CreateError(
                $"the project '{declaration.Key}' is declared at {path}, which does not exist."
            );
        }

        return path;
    }

    private void RemoveExcludedProjectFiles()
    {
        bool IsDeclared(WorkspacePath folder) =>
            _declaredPaths.Contains(folder) || _manifestsByFolder[folder].Any(_declaredPaths.Contains);

        ProjectFiles.RemoveAll(file => !IsDeclared(file.Parent) && !IsDiscoverable(file));
    }

    private void FindRequiredManifests()
    {
        var projectFileFolders = ProjectFiles.Select(file => file.Parent);
        foreach (var path in _declaredPaths.Concat(projectFileFolders))
        {
            if (_manifests.ContainsKey(path))
                _requiredManifests.Add(path);
            else
                _requiredManifests.UnionWith(_manifestsByFolder[path].Where(IsProjectManifest));
        }
    }

    private void RemoveExcludedManifests()
    {
        foreach (var manifest in ListOptionalManifests())
        {
            var isIgnored = IsIgnored(manifest);
            if (!isIgnored && _settings.DiscoversProjects)
                continue;

            var reason = isIgnored ? "the config ignores it" : "the config turns discovery off";
            SkippedManifests.Add(new SkippedManifest(manifest, reason));
            _manifests.Remove(manifest);
        }
    }

    /// <summary>These are not the user's own manifests, so they are not reported as skipped.</summary>
    private void RemoveManifestsInToolFolders()
    {
        foreach (var manifest in ListOptionalManifests().FindAll(IsInToolFolder))
            _manifests.Remove(manifest);
    }

    private void FindFixtureManifests() => FixtureManifests.UnionWith(ListOptionalManifests().Where(IsAmongFixtures));

    private List<WorkspacePath> ListOptionalManifests() =>
        [.. _manifests.Keys.Where(manifest => !_requiredManifests.Contains(manifest))];

    private bool IsDiscoverable(WorkspacePath path) =>
        _settings.DiscoversProjects && !IsIgnored(path) && !IsAmongFixtures(path);

    /// <summary>
    /// A pattern that matches a folder also ignores everything under it, except the files that a <c>!</c> pattern
    /// brings back.
    /// </summary>
    private bool IsIgnored(WorkspacePath file) =>
        !_ignorePatterns.IsEmpty
        && !_ignorePatterns.IsExcluded(file)
        && file.SelfAndAncestors().Any(path => !path.IsRoot && _ignorePatterns.Matches(path));

    private bool IsAmongFixtures(WorkspacePath file)
    {
        // The text search is quick, and spares most files the walk up their folders.
        var hasFixtureName = Array.Exists(FixtureFolders, name => file.Value.Contains(name, StringComparison.Ordinal));
        return hasFixtureName && file.Parent.SelfAndAncestors().Any(IsFixtureFolderOfProject);
    }

    /// <summary>A folder such as <c>templates</c> holds fixtures only if it lies inside a project.</summary>
    private bool IsFixtureFolderOfProject(WorkspacePath folder) =>
        FixtureFolders.Contains(folder.Name.ToString()) && folder.Parent.SelfAndAncestors().Any(IsProjectFolder);

    private bool IsProjectFolder(WorkspacePath folder) =>
        _declaredPaths.Contains(folder)
        || AbsentProjects.HasProjectIn(folder)
        || _manifestsByFolder[folder].Any(IsProjectManifest);

    private bool IsProjectManifest(WorkspacePath manifest) =>
        _manifests.TryGetValue(manifest, out var ecosystem) && ecosystem.IsProject(manifest);

    /// <summary>Whether a manifest lies among a tool's packages or builds, which git was not told to ignore.</summary>
    private bool IsInToolFolder(WorkspacePath manifest)
    {
        if (!_checkout.Sources.Listing.Untracked.Contains(manifest))
            return false;

        return _settings.SharedPaths.Folders.Any(folder => folder.Contains(manifest))
            || manifest.Parent.SelfAndAncestors().Any(IsToolFolder);
    }

    private bool IsToolFolder(WorkspacePath folder) =>
        Array.Exists(_ecosystems, ecosystem => ecosystem.IsToolFolder(folder));

    private sealed record FoundFiles(Dictionary<WorkspacePath, Ecosystem> Manifests, List<WorkspacePath> ProjectFiles);
}
