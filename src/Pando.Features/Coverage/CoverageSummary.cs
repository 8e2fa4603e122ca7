using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Coverage;

/// <summary>How a row stands against its thresholds.</summary>
internal enum CoverageStatus
{
    Ok,
    Warn,
    Error,
}

/// <summary>The coverage of one project, or with none of all.</summary>
internal sealed record CoverageRow(
    Project? Project,
    int Covered,
    int Lines,
    double Threshold,
    double WarningThreshold,
    bool MayFail
)
{
    /// <summary>Null where no report has any of its lines. It is never rounded up.</summary>
    public double? Percent => Lines == 0 ? null : 10_000L * Covered / Lines / 100.0;

    public bool IsTooLow => IsBelow(Threshold);

    public CoverageStatus Status =>
        IsTooLow && !MayFail ? CoverageStatus.Error
        : IsTooLow || (Lines == 0 && Project is not null) || IsBelow(WarningThreshold) ? CoverageStatus.Warn
        : CoverageStatus.Ok;

    private bool IsBelow(double least) => least > 0 && (Lines == 0 || 100m * Covered < (decimal)least * Lines);
}

/// <summary>Credits each line to the project that owns its file, and holds the result to the thresholds.</summary>
internal sealed class CoverageSummary
{
    private static readonly HashSet<string> CodeEndings =
    [
        .. ".cs .fs .vb .razor .js .jsx .mjs .cjs .ts .tsx .mts .cts .vue .svelte .ex .erl .rs .go .py .c .cpp .java .kt .rb".Split(
            ' '
        ),
    ];

    private readonly Workspace _workspace;
    private readonly ConfigNode? _settings;
    private readonly HashSet<Project> _judged;
    private readonly GlobSet _excluded;

    /// <exception cref="UsageException">The config names a project that does not exist.</exception>
    public CoverageSummary(Workspace workspace, IEnumerable<Project> judged)
    {
        (_workspace, _settings) = (workspace, workspace.Settings.Coverage);
        var excluded = _settings?["exclude"]?.Texts ?? [];
        (_judged, _excluded) = (
            [.. judged.Except(excluded.SelectMany(workspace.Matching))],
            GlobSet.Parse(WorkspacePath.Root, excluded)
        );
        foreach (
            var entry in (_settings?["projects"]?.Entries ?? []).Where(entry =>
                workspace.Matching(entry.Key).Count == 0
            )
        )
        {
            throw entry.Place.Error(workspace.Unknown(entry.Key));
        }
        _ = MayFail(workspace.Tasks.WorkspaceProject);
    }

    /// <summary>The lines that count.</summary>
    public LineHits Hits { get; } = new();

    /// <summary>A project of tests has a row of its own where a report has its lines. Other tests would only flatter their project.</summary>
    public void Add(LineHits report) =>
        Hits.Add(report, file =>
            OwnerOf(file) is { } owner && (owner.Discovered.IsOnlyTests || !CoverageAction.IsTest(file, owner))
        );

    /// <summary>Of projects that share a folder, the one whose kind the file's ending suggests.</summary>
    public Project? OwnerOf(WorkspacePath file) =>
        !_excluded.Matches(file)
        && _workspace.OwnersOf(file).OrderBy(owner => owner.Kind != KindOf(file)).FirstOrDefault() is { } owner
        && _judged.Contains(owner)
            ? owner
            : null;

    /// <summary>Each project that has code, by name, and last the whole.</summary>
    public List<CoverageRow> Rows()
    {
        var lines = Hits.Files.ToLookup(file => OwnerOf(file.Key)!, file => file.Value.Values);
        var rows = _workspace
            .Projects.Where(project => lines.Contains(project) || (_judged.Contains(project) && HasCode(project)))
            .Select(project => RowOf(project, [.. lines[project].SelectMany(hits => hits)]))
            .ToList();
        return
        [
            .. rows,
            RowOf(null, [.. Hits.Files.Values.SelectMany(file => file.Values)]) with
            {
                MayFail = rows.TrueForAll(row => row.MayFail),
            },
        ];
    }

    private static string KindOf(WorkspacePath file) =>
        Path.GetExtension(file.Name) switch
        {
            ".cs" or ".fs" or ".vb" or ".razor" or ".cshtml" => "dotnet",
            ".ex" or ".erl" or ".heex" => "mix",
            ".rs" => "cargo",
            ".go" => "go",
            ".py" => "python",
            _ => "node",
        };

    private bool HasCode(Project project) =>
        _workspace
            .Inputs.SourcesOf(project)
            .Exists(file =>
                CodeEndings.Contains(Path.GetExtension(file.Value))
                && !file.Name.EndsWith(".d.ts")
                && !CoverageAction.IsTest(file, project)
                && OwnerOf(file) == project
            );

    private bool MayFail(Project project) =>
        _settings?["allowFailure"] is { } allowed
        && (allowed.Flag ?? _workspace.Selectors.Of(allowed).Contains(project));

    private CoverageRow RowOf(Project? project, List<long> lines)
    {
        var own = (_settings?["projects"]?.Entries ?? [])
            .Where(entry => project is not null && _workspace.Matching(entry.Key).Contains(project))
            .Select(entry => entry.Value)
            .Prepend(_settings);
        double Least(string key) =>
            double.Parse(
                own.Select(node => node?[key]?.Text).LastOrDefault(text => text is not null)?.TrimEnd('%') ?? "0"
            );
        return new(
            project,
            lines.Count(hits => hits > 0),
            lines.Count,
            Least("threshold"),
            Least("warningThreshold"),
            project is not null && MayFail(project)
        );
    }
}
