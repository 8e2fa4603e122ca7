using Pando.Engine.Workspaces;
using Pando.Features.Rules.BuiltIn;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>One entry under <c>rules</c>, or a rule that runs without one.</summary>
/// <param name="Node">The entry.</param>
/// <param name="Number">Its place in the list, from 1. Null if it is not listed.</param>
/// <param name="Kind">Null for a custom rule.</param>
/// <param name="Rule">What judges.</param>
/// <param name="Scope">The projects that it is for.</param>
internal sealed record RuleEntry(ConfigNode Node, int? Number, RuleKind? Kind, Rule Rule, IReadOnlyList<Project> Scope)
{
    public string Use => Kind?.Name ?? Node["use"]!.Text!;

    /// <summary>What reports call it.</summary>
    public string Name => Node["id"]?.Text ?? Use;

    /// <summary>The same, after its number if it has no id.</summary>
    public string Title => Node["id"] is null && Number is not null ? $"#{Number} {Name}" : Name;

    public string? Group => Node["group"]?.Text;

    public string? Description => Node["description"]?.Text;
}

/// <summary>What one rule found.</summary>
internal sealed record RuleOutcome(RuleEntry Entry, IReadOnlyList<Project> Judged, List<Finding> Findings)
{
    public RuleStatus Status =>
        Findings.Exists(finding => finding.Status == RuleStatus.Error) ? RuleStatus.Error
        : Findings.Exists(finding => finding is { Status: RuleStatus.Warn, IsKnown: false }) ? RuleStatus.Warn
        : RuleStatus.Ok;
}

/// <summary>The workspace's rules, in the order written.</summary>
internal sealed class RuleSet
{
    private static readonly RuleKind[] Unlisted = [NoCycles.Kind, WorkspaceReferences.Kind];

    public static readonly RuleKind[] Kinds =
    [
        .. Unlisted,
        Boundaries.Kind,
        Layers.Kind,
        AllowedTags.Kind,
        RequiredTagScope.Kind,
        RequiredDependencies.Kind,
        ForbiddenDependencies.Kind,
        DependencyVersions.Kind,
        Property.Kind,
        UnusedDependencies.Kind,
        UndeclaredImports.Kind,
    ];

    private readonly Workspace _workspace;
    private readonly DeclarationFinder _places;

    /// <param name="workspace">The workspace.</param>
    /// <param name="chosen">The ids, names or numbers of the only rules to run, if any.</param>
    /// <exception cref="UsageException">A rule, an option, a project or a chosen id is unknown.</exception>
    public RuleSet(Workspace workspace, IReadOnlyList<string> chosen)
    {
        (_workspace, _places) = (workspace, new(workspace));
        var written = workspace.Settings.Rules;
        foreach (
            var same in written
                .Select(rule => rule["id"])
                .OfType<ConfigNode>()
                .GroupBy(id => id.Text)
                .Where(same => same.Count() > 1)
        )
        {
            throw same.Last()
                .Place.Error(
                    $"the id '{same.Key}' is already taken, on line {same.First().Place.Line}. Give each rule its own."
                );
        }

        var unlisted = Unlisted
            .Where(kind => !written.Any(rule => KindOf(rule) == kind))
            .Select(kind => Read(MapNode.OfTexts(new(new("built in", ""), 0, 0), ("use", kind.Name)), null));
        List<RuleEntry> all =
        [
            .. unlisted,
            .. written.Select((rule, i) => Read(rule, i + 1)).Where(entry => entry.Node["enabled"]?.Flag != false),
        ];
        List<RuleEntry> Called(string name) =>
            all.FindAll(entry => entry.Name == name) is [_, ..] named ? named
            : all.FindAll(entry => entry.Use == name || $"{entry.Number}" == name.TrimStart('#')) is [_, ..] meant
                ? meant
            : throw new UsageException(
                $"there is no rule '{name}' here.{Suggestions.Suggest(name, all.Select(entry => entry.Name))} 'pando rules --verbose' shows them all."
            );
        Entries = chosen.Count == 0 ? all : [.. all.Intersect(chosen.SelectMany(Called))];
    }

    public IReadOnlyList<RuleEntry> Entries { get; }

    public List<Project> MustBeBuilt(IReadOnlySet<Project> selected) =>
        [.. Entries.SelectMany(entry => entry.Rule.MustBeBuilt(entry.Scope.Where(selected.Contains))).Distinct()];

    /// <exception cref="UsageException">A custom rule's options do not meet its schema.</exception>
    public void Prepare(CancellationToken cancellation)
    {
        foreach (var entry in Entries)
            entry.Rule.Prepare(cancellation);
    }

    /// <summary>By the rules that need nothing built.</summary>
    public List<RuleOutcome> JudgeUnbuilt(IReadOnlySet<Project> selected)
    {
        Prepare(CancellationToken.None);
        return Judge(
            Entries.Where(entry => !entry.Rule.MustBeBuilt(selected).Any()),
            selected,
            new HashSet<Project>(),
            CancellationToken.None
        );
    }

    public List<RuleOutcome> Judge(
        IReadOnlySet<Project> selected,
        IReadOnlySet<Project> unbuilt,
        CancellationToken cancellation
    ) => Judge(Entries, selected, unbuilt, cancellation);

    private List<RuleOutcome> Judge(
        IEnumerable<RuleEntry> entries,
        IReadOnlySet<Project> selected,
        IReadOnlySet<Project> unbuilt,
        CancellationToken cancellation
    ) =>
        [
            .. entries.Select(entry =>
            {
                using var measured = _workspace.Checkout.Timeline.Measure($"rule {entry.Name}");
                var judged = entry.Scope.Where(selected.Contains).ToList();
                var findings = entry
                    .Rule.Judge(judged, unbuilt, cancellation)
                    .Select(finding =>
                        finding is { Status: RuleStatus.Error, IsBreakdown: false } && MayFail(entry, finding.Project)
                            ? finding with
                            {
                                Status = RuleStatus.Warn,
                            }
                            : finding
                    );
                return new RuleOutcome(entry, judged, [.. findings]);
            }),
        ];

    private static RuleKind? KindOf(ConfigNode rule) =>
        Array.Find(Kinds, kind => kind.Name.Equals(rule["use"]!.Text, StringComparison.OrdinalIgnoreCase));

    private bool MayFail(RuleEntry entry, Project? project) =>
        entry.Node["allowFailure"] is { } allowed
        && (allowed.Flag ?? (project is not null && _workspace.Selectors.Of(allowed).Contains(project)));

    private RuleEntry Read(ConfigNode node, int? number)
    {
        var (use, kind, options) = (node["use"]!, KindOf(node), node["options"] ?? new MapNode(node.Place, []));
        IReadOnlySet<Project>? Selected(string key) =>
            node[key] is { Flag: null } selector ? _workspace.Selectors.Of(selector) : null;
        var (only, ignored, _) = (Selected("only"), Selected("ignore"), Selected("allowFailure"));
        List<Project> scope =
        [
            .. _workspace.Projects.Where(project =>
                only?.Contains(project) != false && ignored?.Contains(project) != true
            ),
        ];
        if (kind is not null)
        {
            return new(
                node,
                number,
                kind,
                kind.Create(
                    new(_workspace, kind.Options.Check(options, $"the options of {kind.Name}"), scope, _places)
                ),
                scope
            );
        }

        var root = _workspace.Checkout.Root;
        var file = root.Absolute(
            root.ResolveFolder(
                WorkspacePath.Root,
                use.Text!.StartsWith("file:", StringComparison.Ordinal) ? use.Text["file:".Length..] : use.Text
            )
        );
        return File.Exists(file)
            ? new(
                node,
                number,
                null,
                new CustomRule(
                    new(_workspace, options, scope, _places),
                    use,
                    file,
                    Units.Duration(node["timeout"]?.Text ?? "30s")!.Value
                ),
                scope
            )
            : throw use.Place.Error(
                use.Text.AsSpan().ContainsAny("./\\")
                    ? $"there is no rule at {file}. The path starts at the workspace."
                    : $"there is no built-in rule '{use.Text}'.{Suggestions.Suggest(use.Text, Kinds.Select(known => known.Name))}"
            );
    }
}
