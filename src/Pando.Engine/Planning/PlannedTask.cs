using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>A node of the task graph.</summary>
internal sealed class PlannedTask(ProjectTask source, TaskCall call)
{
    public ProjectTask Source => source;

    public TaskCall Call => call;

    public TaskId Id => source.Id;

    public TaskId Label => source.Label;

    public Project Project => source.Project;

    public TaskDefinition Definition => source.Definition;

    public ActionRequirements Requirements { get; } =
        source.Definition.Action?.GetRequirements(call) ?? ActionRequirements.None;

    /// <summary>Its place in the plan, where each task comes after all that it waits for.</summary>
    public int Index { get; set; }

    /// <summary>The tasks that it stands on.</summary>
    public List<PlannedTask> Dependencies { get; } = [];

    /// <summary>Those of them that need not simply pass, or of which it does not use all the outputs.</summary>
    public Dictionary<PlannedTask, TaskDependency> Edges { get; } = [];

    /// <summary>The dependencies whose results enter its key.</summary>
    public IEnumerable<PlannedTask> Keyed =>
        Edges.Count == 0 ? Dependencies : Dependencies.Where(dependency => UseOf(dependency) != DependencyUse.Order);

    /// <summary>What it gets of pando's own input and terminal.</summary>
    public StreamRouting Wiring { get; init; }

    public List<PlannedTask> Dependents { get; } = [];

    /// <summary>The tasks that must only have ended.</summary>
    public List<PlannedTask> After { get; } = [];

    /// <summary>Those of <see cref="After"/> that it is skipped without, though it takes nothing from them.</summary>
    public List<PlannedTask> Gates { get; } = [];

    public IReadOnlyList<PlannedTask> Awaited => After.Count == 0 ? Dependencies : [.. Dependencies, .. After];

    /// <summary>Among ready tasks, those of a lower phase start first.</summary>
    public int Phase { get; set; }

    /// <summary>Why it will not run, where that is known before the run.</summary>
    public SkipReason? SkipReason { get; set; }

    public LogClassifier Classifier { get; set; } = LogClassifier.ByExitCode;

    /// <summary>Whether <c>--no-deps</c> left out something that it depends on.</summary>
    public bool LacksDependency { get; set; }

    public bool MayFail { get; set; }

    public List<ResourceClaim> Claims =>
        field ??=
            Project.Discovered.ToolClaims is var (program, claims)
            && Definition.Action?.Programs.Contains(program) == true
                ? [.. Requirements.Claims, .. claims]
                : [.. Requirements.Claims];

    /// <summary>The declared outputs of other tasks that may name the same files as its own.</summary>
    public List<GlobSet> RivalOutputs { get; } = [];

    public IReadOnlyList<string> Argv => Definition.Action?.GetArguments(call) ?? [];

    /// <summary>Why it is not cached, or null if it is.</summary>
    public string? WhyUncached =>
        Definition switch
        {
            { IsInteractive: true } or { IsPersistent: true } =>
                $"it is {(Definition.IsPersistent ? "persistent" : "interactive")}",
            { Caches: false } => "it runs in place of the check's own command",
            { CacheMode: CacheMode.Skip, Settings.Cache: true } => null,
            { Action: null } => "it only groups other tasks",
            { Settings.Cache: false } => "the config turns its cache off",
            _ when Requirements.Uncacheable is { } reason => reason,
            { WhyNotInferred: { } why } => $"its outputs could not be inferred: {why}. List them under 'outputs'",
            { HasInferredOutputs: true } when call.Arguments.Count > 0 =>
                "it has arguments, which may move its outputs",
            { Outputs.Count: > 0 } => null,
            { Action.IsBuiltIn: true } when call.Arguments.Count > 0 => "it has arguments, and declares no outputs",
            { Settings.Cache: true } or { Action.IsCacheableByDefault: true } or { Caches: true } => null,
            _ => "it declares no outputs",
        };

    public DependencyUse UseOf(PlannedTask dependency) =>
        Edges.GetValueOrDefault(dependency)?.Uses ?? DependencyUse.Outputs;

    public override string ToString() => Label.Text;
}

/// <summary>Why a task whose turn has come does not run.</summary>
/// <param name="Reason">In words.</param>
/// <param name="IsSilent">Whether it is left out of the report.</param>
/// <param name="HoldsBack">Whether its dependents cannot run either.</param>
internal sealed record SkipReason(string Reason, bool IsSilent, bool HoldsBack);
