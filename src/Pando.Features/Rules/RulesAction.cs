using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>The <c>rules</c> check. It runs inside pando, after the builds that a rule needs.</summary>
/// <param name="workspace">The workspace.</param>
/// <param name="selected">The projects to judge.</param>
/// <param name="describe">Words what was found.</param>
internal sealed class RulesAction(
    Workspace workspace,
    IReadOnlySet<Project> selected,
    Func<RuleRun, IEnumerable<string>> describe
) : TaskAction
{
    private readonly RuleSet _rules = new(workspace, []);
    private Baseline? _baseline;

    private WorkspaceRoot Root => workspace.Checkout.Root;

    public override bool IsBuiltIn => true;

    /// <summary>Null unless it ran.</summary>
    public RuleRun? Found { get; private set; }

    /// <summary>A custom rule may read anything.</summary>
    public CheckDefinition Definition =>
        new(CheckNames.Rules)
        {
            Action = this,
            IsCached = _rules.Entries.All(entry => entry.Kind is not null),
            DependsOn =
            [
                .. _rules
                    .MustBeBuilt(selected)
                    .Where(project => workspace.Tasks.Find(project, "build") is not null)
                    .Select(project => new TaskDependency($"{project}:build")),
            ],
        };

    public override IReadOnlyList<string> GetArguments(TaskCall call) => ["pando", "rules"];

    public override ActionRequirements GetRequirements(TaskCall call)
    {
        _rules.Prepare(CancellationToken.None);
        _baseline = workspace.Settings.Baseline is { } file ? Baseline.Read(file) : null;
        return ActionRequirements.None;
    }

    /// <summary>The workspace's sources are in the key already. This adds what toolchains made of them.</summary>
    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(PartKind.Tool, "pando", PandoBuild.Build);
        key.AddSecret(
            PartKind.Definition,
            "rules",
            workspace
                .Settings.Rules.SelectMany(rule => rule.Flatten())
                .Concat(_baseline?.Violations.Select(violation => violation.ToString()) ?? [])
        );
        foreach (var entry in _rules.Entries)
        {
            key.AddSecret(
                PartKind.Definition,
                $"projects for {entry.Title}",
                entry.Scope.Select(project => $"{project} {selected.Contains(project)}")
            );
        }
        key.AddSecret(PartKind.Definition, "selectors", workspace.Settings.Selectors?.Flatten() ?? []);
        key.AddSecret(
            PartKind.Setting,
            "projects",
            workspace.Projects.SelectMany(project =>
                (IEnumerable<string>)
                    [
                        $"{project} {project.Manifest} {project.Discovered.Problem} {string.Join(' ', project.Tags)} > {string.Join(' ', project.Dependencies)}",
                        .. project.Discovered.Packages.Select(package =>
                            $"{package.Name} {package.Version} {package.Override}"
                        ),
                        .. project.Discovered.PathReferences.Select(link =>
                            $"{link.Manifest} {FileStamp.Following(Root.Absolute(link.Manifest)).Exists}"
                        ),
                        .. workspace.Settings.RuledProperties.Length == 0
                            ? []
                            : project.Discovered.Properties().SelectMany(settings => settings.Flatten()),
                    ]
            )
        );
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(Evaluate);

    private ActionResult Evaluate(ActionContext output)
    {
        Found = new(workspace, _rules.Judge(selected, new HashSet<Project>(), output.Cancellation), isEveryRule: true);
        if (_baseline is not null)
            Found.Excuse(_baseline);
        if (Found.Gone is [_, ..] || Found.Outcomes.Exists(outcome => outcome.Status != RuleStatus.Ok))
            output.WriteLine(string.Join('\n', describe(Found)));
        return new(Found.ExitCode);
    }
}
