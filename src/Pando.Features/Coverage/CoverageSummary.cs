using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>Credits each line to the project that owns its file, and compares the result with the thresholds.</summary>
internal sealed class CoverageSummary
{
    private const string CodeExtensionList =
        ".cs .fs .vb .razor .js .jsx .mjs .cjs .ts .tsx .mts .cts .vue .svelte "
        + ".ex .erl .rs .go .py .c .cpp .java .kt .rb";

    private static readonly HashSet<string> CodeExtensions = [.. CodeExtensionList.Split(' ')];

    private readonly Workspace _workspace;
    private readonly ConfigNode? _settings;
    private readonly HashSet<Project> _projects;
    private readonly GlobSet _excludedFiles;

    /// <param name="workspace">The workspace.</param>
    /// <param name="projects">The projects to report on, unless the config excludes them.</param>
    /// <exception cref="UsageException">The config names a project that does not exist.</exception>
    public CoverageSummary(Workspace workspace, IEnumerable<Project> projects)
    {
        _workspace = workspace;
        _settings = workspace.Settings.Coverage;

        // Each pattern may exclude projects by name, and files by path.
        var exclusions = _settings?["exclude"]?.Texts ?? [];
        _projects = [.. projects.Except(exclusions.SelectMany(workspace.FindMatching))];
        _excludedFiles = GlobSet.Parse(WorkspacePath.Root, exclusions);

        RejectUnknownProjects();
    }

    /// <summary>The merged hits of the files that count.</summary>
    public LineHits Hits { get; } = new();

    /// <summary>The entries of <c>coverage.projects</c>, which give some projects thresholds of their own.</summary>
    private IEnumerable<MapEntry> ProjectOverrides => _settings?["projects"]?.Entries ?? [];

    /// <summary>Merges a report into <see cref="Hits"/>, without the files that do not count.</summary>
    public void Add(LineHits report) => Hits.Add(report, CountsTowardsCoverage);

    /// <summary>The project that a file is credited to. Null if the file or that project is left out.</summary>
    public Project? FindOwner(WorkspacePath file)
    {
        if (_excludedFiles.Matches(file))
            return null;

        // Of projects that share a folder, the file's extension picks one.
        var owners = _workspace.FindOwners(file);
        var likelyKind = GuessProjectKind(file);
        var owner = owners.FirstOrDefault(project => project.Kind == likelyKind) ?? owners.FirstOrDefault();
        return owner is not null && _projects.Contains(owner) ? owner : null;
    }

    /// <summary>A row for each project that has code, in order of name, and last a row for the total.</summary>
    public List<CoverageRow> CreateRows()
    {
        var hitsByProject = Hits.Files.ToLookup(file => FindOwner(file.Key)!, file => file.Value.Values);
        var rows = new List<CoverageRow>();
        foreach (var project in _workspace.Projects)
        {
            if (hitsByProject.Contains(project) || (_projects.Contains(project) && HasCode(project)))
                rows.Add(CreateRow(project, [.. hitsByProject[project].SelectMany(hits => hits)]));
        }

        var total = CreateRow(project: null, [.. Hits.Files.Values.SelectMany(lines => lines.Values)]);
        // The total may miss its threshold only if every project may.
        return [.. rows, total with { MayFail = rows.TrueForAll(row => row.MayFail) }];
    }

    private static string GuessProjectKind(WorkspacePath file) =>
        Path.GetExtension(file.Name) switch
        {
            ".cs" or ".fs" or ".vb" or ".razor" or ".cshtml" => ProjectKinds.DotNet,
            ".ex" or ".erl" or ".heex" => ProjectKinds.Mix,
            ".rs" => ProjectKinds.Cargo,
            ".go" => ProjectKinds.Go,
            ".py" => ProjectKinds.Python,
            _ => ProjectKinds.Node,
        };

    private void RejectUnknownProjects()
    {
        foreach (var entry in ProjectOverrides)
        {
            if (_workspace.FindMatching(entry.Key).Count == 0)
                throw entry.Location.CreateError(_workspace.DescribeUnknownProject(entry.Key));
        }

        // The answer is not needed. Asking resolves the selector, which reports an unknown project before tests run.
        AllowsFailure(_workspace.Tasks.WorkspaceProject);
    }

    /// <summary>
    /// Tests inside a project would inflate its coverage, so they do not count. A project that holds only tests gets a
    /// row of its own if a report has its lines.
    /// </summary>
    private bool CountsTowardsCoverage(WorkspacePath file) =>
        FindOwner(file) is { } owner && (owner.Discovered.IsTestProject || !TestFiles.IsTest(file, owner));

    private bool HasCode(Project project)
    {
        bool IsOwnCode(WorkspacePath file) =>
            CodeExtensions.Contains(Path.GetExtension(file.Value))
            && !file.Name.EndsWith(".d.ts")
            && !TestFiles.IsTest(file, project)
            && FindOwner(file) == project;

        return _workspace.Inputs.ListSources(project).Exists(IsOwnCode);
    }

    /// <summary><c>allowFailure</c> is true, false, or a selector of the projects that may fail.</summary>
    private bool AllowsFailure(Project project)
    {
        if (_settings?["allowFailure"] is not { } allowFailure)
            return false;

        return allowFailure.Boolean ?? _workspace.Selectors.Resolve(allowFailure).Contains(project);
    }

    private CoverageRow CreateRow(Project? project, List<long> hitCounts) =>
        new(
            project,
            Covered: hitCounts.Count(hits => hits > 0),
            Lines: hitCounts.Count,
            Threshold: GetPercentSetting(project, "threshold"),
            WarningThreshold: GetPercentSetting(project, "warningThreshold"),
            MayFail: project is not null && AllowsFailure(project)
        );

    /// <summary>
    /// The last override that matches the project wins, then the general setting. The default is zero.
    /// </summary>
    private double GetPercentSetting(Project? project, string key)
    {
        var text = _settings?[key]?.Text;
        foreach (var entry in ProjectOverrides)
        {
            if (project is not null && _workspace.FindMatching(entry.Key).Contains(project))
                text = entry.Value[key]?.Text ?? text;
        }

        return text is null ? 0 : double.Parse(text.TrimEnd('%'));
    }
}
