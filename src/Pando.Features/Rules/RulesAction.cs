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
/// <param name="rules">Its rules.</param>
/// <param name="selected">The projects to evaluate the rules for.</param>
/// <param name="formatReport">Turns the result into the lines of the check's log.</param>
internal sealed class RulesAction(
    Workspace workspace,
    RuleSet rules,
    IReadOnlySet<Project> selected,
    Func<RuleRun, IEnumerable<string>> formatReport
) : TaskAction
{
    private Baseline? _baseline;

    public override bool IsBuiltIn => true;

    /// <summary>What the rules found. Null if the action has not run, as after a cache hit.</summary>
    public RuleRun? Result { get; private set; }

    /// <summary>The check that runs this action. A custom rule may read anything, so it turns caching off.</summary>
    public CheckDefinition Definition =>
        new(CheckNames.Rules)
        {
            Action = this,
            IsCached = rules.Entries.All(IsBuiltInRule),
            DependsOn = [.. FindRequiredBuilds()],
        };

    public override IReadOnlyList<string> GetArguments(TaskCall call) => ["pando", "rules"];

    /// <summary>
    /// Requires nothing, but prepares the rules and reads the baseline of tolerated violations. The planner calls this,
    /// so a wrong option or baseline is reported before any task runs.
    /// </summary>
    public override ActionRequirements GetRequirements(TaskCall call)
    {
        rules.Prepare(CancellationToken.None);
        _baseline = workspace.Settings.BaselineFile is { } file ? Baseline.Read(file) : null;
        return ActionRequirements.None;
    }

    /// <summary>
    /// The workspace's source files are in the cache key already. This adds the rules' settings, and what the
    /// toolchains worked out from the manifests. They are added as secrets, which means that only their hash is kept.
    /// </summary>
    public override void AddToKey(TaskCall call, KeyParts key)
    {
        key.AddSecret(KeyPartKind.Tool, "pando", PandoBuild.Id);

        var ruleSettings = workspace.Settings.Rules.SelectMany(rule => rule.Flatten());
        var baselineViolations = _baseline?.Violations.Select(violation => violation.ToString()) ?? [];
        key.AddSecret(KeyPartKind.Definition, "rules", ruleSettings.Concat(baselineViolations));

        foreach (var entry in rules.Entries)
        {
            var scope = entry.Scope.Select(project => $"{project} {selected.Contains(project)}");
            key.AddSecret(KeyPartKind.Definition, $"projects for {entry.Title}", scope);
        }

        key.AddSecret(KeyPartKind.Definition, "selectors", workspace.Settings.Selectors?.Flatten() ?? []);
        key.AddSecret(KeyPartKind.Setting, "projects", workspace.Projects.SelectMany(DescribeForKey));
    }

    public override Work CreateWork(TaskCall call) => new InProcessWork(Evaluate);

    private static bool IsBuiltInRule(RuleEntry entry) => entry.Kind is not null;

    private IEnumerable<TaskDependency> FindRequiredBuilds() =>
        rules
            .GetProjectsToBuild(selected)
            .Where(project => workspace.Tasks.Find(project, "build") is not null)
            .Select(project => new TaskDependency($"{project}:build"));

    /// <summary>Everything about a project that a built-in rule can see.</summary>
    private IEnumerable<string> DescribeForKey(Project project)
    {
        var discovered = project.Discovered;
        var tags = string.Join(' ', project.Tags);
        var dependencies = string.Join(' ', project.Dependencies);
        List<string> facts = [$"{project} {project.Manifest} {discovered.LoadError} {tags} > {dependencies}"];

        foreach (var package in discovered.Packages)
            facts.Add($"{package.Name} {package.Version} {package.VersionOverride}");

        foreach (var reference in discovered.PathReferences)
        {
            var exists = FileStamp.ReadTarget(workspace.Checkout.Root.ToAbsolute(reference.Manifest)).Exists;
            facts.Add($"{reference.Manifest} {exists}");
        }

        if (workspace.Settings.PropertiesUsedByRules.Length > 0)
            facts.AddRange(discovered.GetProperties().SelectMany(settings => settings.Flatten()));

        return facts;
    }

    private ActionResult Evaluate(ActionContext context)
    {
        // The builds are dependencies of this check, so it runs only if none has failed.
        var outcomes = rules.Evaluate(selected, failedBuilds: new HashSet<Project>(), context.Cancellation);
        var run = new RuleRun(workspace, outcomes, isEveryRule: true);
        Result = run;
        if (_baseline is not null)
            run.ApplyBaseline(_baseline);

        // A fixed violation is one that the baseline lists but that no longer occurs. Even a clean run reports those.
        var hasFixedViolations = run.FixedViolations is { Count: > 0 };
        if (hasFixedViolations || outcomes.Exists(outcome => outcome.Status != RuleStatus.Ok))
            context.WriteLine(string.Join('\n', formatReport(run)));

        return new ActionResult(run.ExitCode);
    }
}
