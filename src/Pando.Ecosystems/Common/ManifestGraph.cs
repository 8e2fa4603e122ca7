using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Common;

/// <summary>
/// The manifests of one ecosystem that have been read, and the projects that they amount to. If a project references
/// a manifest that is not a project, such as a vendored package, it takes over that manifest's files and references.
/// </summary>
internal sealed class ManifestGraph(DiscoveryRequest search, FileFinder files)
{
    private readonly Dictionary<WorkspacePath, ParsedManifest> _parsed = [];

    /// <summary>
    /// Only these can be projects: the requested manifests, and those in folders of test fixtures or templates. Any
    /// other manifest was read only because a reference leads to it.
    /// </summary>
    private readonly HashSet<WorkspacePath> _candidates = [.. search.Manifests, .. search.FixtureManifests];

    public void Add(ParsedManifest parsed) => _parsed[parsed.Manifest] = parsed;

    public bool Contains(WorkspacePath manifest) => _parsed.ContainsKey(manifest);

    /// <summary>The projects, and every manifest that they reference at any depth.</summary>
    public List<ParsedManifest> FindBuiltManifests() =>
        Graphs.FindReachable(_parsed.Values.Where(IsProject), parsed => FindAll(parsed.Project.References));

    /// <summary>Those of the requested manifests that are not projects.</summary>
    public List<ParsedManifest> FindSkipped() =>
        [.. search.Manifests.Select(manifest => _parsed[manifest]).Where(parsed => !IsProject(parsed))];

    public List<DiscoveredProject> CreateProjects() => [.. _parsed.Values.Where(IsProject).Select(CreateProject)];

    /// <summary>Makes each built-in task of a project that cannot be read fail with the reason.</summary>
    private static DiscoveredProject MakeTasksFail(DiscoveredProject project, string problem)
    {
        TaskDefinition MakeFail(TaskDefinition task) => task with { Action = new BrokenAction(problem) };

        return project with
        {
            GetTasks = () => project.GetTasks().Select(MakeFail),
            FindUnlistedTask = name => project.FindUnlistedTask(name) is { } task ? MakeFail(task) : null,
        };
    }

    private static IEnumerable<WorkspacePath> GetNonDevReferences(DiscoveredProject project) =>
        project.References.Except(project.DevReferences);

    private ParsedManifest? Find(WorkspacePath manifest) => _parsed.GetValueOrDefault(manifest);

    private IEnumerable<ParsedManifest> FindAll(IEnumerable<WorkspacePath> manifests) =>
        manifests.Select(Find).OfType<ParsedManifest>();

    private bool IsProject(ParsedManifest parsed)
    {
        if (!_candidates.Contains(parsed.Manifest))
            return false;

        return search.DeclaredManifests.Contains(parsed.Manifest) || (parsed.SkipReason is null && !parsed.IsGroup);
    }

    private bool IsProjectManifest(WorkspacePath manifest) => Find(manifest) is { } parsed && IsProject(parsed);

    /// <summary>
    /// Creates a project whose references all lead to other projects. A referenced manifest that is not a project is
    /// replaced by its own references, and its files become inputs.
    /// </summary>
    private DiscoveredProject CreateProject(ParsedManifest parsed)
    {
        var original = parsed.Project;
        var references = FollowReferences(original, project => project.References);
        var nonDevReferences = FollowReferences(original, GetNonDevReferences);
        var nonProjects = references.FindAll(manifest => !IsProjectManifest(manifest));

        var project = original with
        {
            References = references.FindAll(manifest => IsProjectManifest(manifest) && manifest != parsed.Manifest),
            DevReferences = [.. references.Except(nonDevReferences)],
        };
        if (nonProjects.Count > 0)
            project = project with { GetExternalInputs = () => MergeInputs(original, nonProjects) };

        return project.LoadError is null ? project : MakeTasksFail(project, project.LoadError);
    }

    /// <summary>Follows references through manifests that are not projects, and stops at projects.</summary>
    private List<WorkspacePath> FollowReferences(
        DiscoveredProject start,
        Func<DiscoveredProject, IEnumerable<WorkspacePath>> getReferences
    )
    {
        IEnumerable<WorkspacePath> GetNext(WorkspacePath manifest)
        {
            var parsed = Find(manifest);
            return parsed is null || IsProject(parsed) ? [] : getReferences(parsed.Project);
        }

        return Graphs.FindReachable(getReferences(start), GetNext);
    }

    /// <summary>
    /// The project's inputs outside its folder, plus the files and inputs of the non-projects that it references.
    /// </summary>
    private ExternalInputs MergeInputs(DiscoveredProject project, List<WorkspacePath> nonProjects)
    {
        // A group, such as the root of a Cargo workspace, adds only its manifest, since its folder holds other
        // projects.
        var packages = nonProjects.FindAll(manifest => Find(manifest)?.IsGroup != true);

        List<ExternalInputs> inputs = [project.GetExternalInputs()];
        inputs.AddRange(FindAll(packages).Select(package => package.Project.GetExternalInputs()));

        List<FileGroup> groups = [new FileGroup(nonProjects)];
        groups.AddRange(packages.Select(manifest => files.MatchFolder(manifest.Parent)));
        groups.AddRange(inputs.SelectMany(input => input.Groups));

        return new ExternalInputs(groups, [.. inputs.SelectMany(input => input.Slices)]);
    }
}
