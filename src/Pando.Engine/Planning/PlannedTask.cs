using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.Platform.Files;
using Pando.Platform.Observing;
using Pando.Platform.Processes;

namespace Pando.Engine.Planning;

/// <summary>A node of the task graph: a project's task, with its arguments and its edges in this run.</summary>
internal sealed class PlannedTask(ProjectTask source, TaskCall call)
{
    public ProjectTask Source => source;

    public TaskCall Call => call;

    /// <summary>The id under which the cache stores it.</summary>
    public TaskId Id => source.Id;

    /// <summary>The id under which it is reported. It differs from <see cref="Id"/> if a check runs the task.</summary>
    public TaskId Label => source.Label;

    public Project Project => source.Project;

    public TaskDefinition Definition => source.Definition;

    public ActionRequirements Requirements { get; } =
        source.Definition.Action?.GetRequirements(call) ?? ActionRequirements.None;

    /// <summary>Its position in the plan, where each task comes after all that it waits for.</summary>
    public int Index { get; set; }

    /// <summary>The tasks of this plan that its <c>dependsOn</c> names.</summary>
    public List<PlannedTask> Dependencies { get; } = [];

    public List<PlannedTask> Dependents { get; } = [];

    /// <summary>
    /// The <c>dependsOn</c> entry of each dependency that is not an ordinary one. An ordinary dependency must pass, and
    /// all its outputs count.
    /// </summary>
    public Dictionary<PlannedTask, TaskDependency> SpecialEdges { get; } = [];

    /// <summary>The dependencies whose results enter its cache key.</summary>
    public IEnumerable<PlannedTask> KeyedDependencies =>
        SpecialEdges.Count == 0
            ? Dependencies
            : Dependencies.Where(dependency => GetDependencyUse(dependency) != DependencyUse.Order);

    /// <summary>The dependencies of which it uses all the outputs.</summary>
    public IEnumerable<PlannedTask> UsedDependencies =>
        Dependencies.Where(dependency => GetDependencyUse(dependency) == DependencyUse.Outputs);

    /// <summary>Other tasks that must have ended before it starts, whether they passed or not.</summary>
    public List<PlannedTask> RunsAfter { get; } = [];

    /// <summary>
    /// The tasks among <see cref="RunsAfter"/> that must also pass, although it uses nothing from them.
    /// </summary>
    public List<PlannedTask> MustPassFirst { get; } = [];

    /// <summary>Every task that must end before it starts.</summary>
    public IReadOnlyList<PlannedTask> Awaited => RunsAfter.Count == 0 ? Dependencies : [.. Dependencies, .. RunsAfter];

    /// <summary>Whether it is connected to pando's own standard input and terminal.</summary>
    public StreamRouting Streams { get; init; }

    /// <summary>Among the tasks that are ready, those of a lower phase start first.</summary>
    public int Phase { get; set; }

    /// <summary>Why it will not run, if that is known before the run.</summary>
    public SkipReason? SkipReason { get; set; }

    /// <summary>Decides how it ended. Most tasks go by the exit code alone, but a check may read its log too.</summary>
    public LogClassifier Classifier { get; set; } = LogClassifier.ByExitCode;

    /// <summary>Whether something that it depends on is not in the plan, as with <c>--no-deps</c>.</summary>
    public bool LacksDependency { get; set; }

    /// <summary>Whether the run can pass even if this task fails.</summary>
    public bool MayFail { get; set; }

    /// <summary>The resources that it holds while it runs, which keep some other tasks from starting.</summary>
    public List<ResourceClaim> Claims => field ??= ListActionClaims();

    /// <summary>The declared outputs of other tasks that may match the same files as its own.</summary>
    public List<GlobSet> OverlappingOutputs { get; } = [];

    /// <summary>Its command line, starting with the program.</summary>
    public IReadOnlyList<string> Argv => Definition.Action?.GetArguments(call) ?? [];

    /// <summary>Whether its file accesses are watched, after the flag, the variable and the config.</summary>
    public ObserveMode Observe { get; init; }

    /// <summary>Whether it has <c>cache: auto</c>, by its own setting or by the workspace's.</summary>
    /// <remarks>A built-in check that cannot be observed falls back to its usual caching.</remarks>
    public bool WantsAutoCache
    {
        get => field && (!IsCachedAsCheck || WhyUnobserved is null);
        init;
    }

    /// <summary>Why the config or an earlier run rules out observing it, or null.</summary>
    public string? WhyObservingIsForbidden { get; init; }

    /// <summary>Why it is not observed even if it is cached, or null if it is.</summary>
    public string? WhyUnobserved =>
        Definition.CacheMode == CacheMode.Skip
            ? "its own rules say when it is up to date"
            : WhyObservingIsForbidden ?? ObservationSupport.WhyRefused;

    /// <summary>Whether only an observed run of it may be stored or reused.</summary>
    public bool NeedsObservation => WantsAutoCache || Observe == ObserveMode.Required;

    /// <summary>Whether it is cached by what it is seen to read and write, and not by what is declared.</summary>
    public bool IsAutoCached => WantsAutoCache && WhyUncached is null;

    /// <summary>Why it is not cached, or null if it is.</summary>
    public string? WhyUncached => WhyNotCachedAsConfigured ?? WhyObservationIsMissed;

    /// <summary>Why it is not cached, if that is only because it cannot be observed.</summary>
    public string? WhyObservationIsMissed
    {
        get
        {
            if (!NeedsObservation || WhyNotCachedAsConfigured is not null || WhyUnobserved is not { } reason)
                return null;
            return $"it could not be observed: {reason}";
        }
    }

    private string? WhyNotCachedAsConfigured => WantsAutoCache ? WhyNotAutoCached : WhyNotCachedAsDeclared;

    private string? WhyNotAutoCached =>
        Definition is { IsPersistent: true } or { IsInteractive: true }
            ? WhyNotCachedAsDeclared
            : Requirements.WhyUncacheable;

    /// <summary>Why what is declared does not suffice to cache it. The first rule that matches decides.</summary>
    /// <remarks>
    /// <c>Settings.Cache</c> is what the config says, <c>IsCacheable</c> is what <c>pando check</c> says of a check,
    /// and <c>IsCacheableByDefault</c> means that pando knows all that the action reads and writes.
    /// </remarks>
    private string? WhyNotCachedAsDeclared =>
        Definition switch
        {
            { IsPersistent: true } => "it is persistent",
            { IsInteractive: true } => "it is interactive",
            // This is false only for the fix or the retry of a check.
            { IsCacheable: false } => "it runs in place of the check's own command",
            // This mode only skips a task that is up to date. It stores no outputs, so the rules below do not apply.
            { CacheMode: CacheMode.Skip, Settings.Cache: true } => null,
            { Action: null } => "it only groups other tasks",
            { Settings.Cache: false } => "the config turns its cache off",
            _ when Requirements.WhyUncacheable is { } reason => reason,
            { WhyNotInferred: { } why } => $"its outputs could not be inferred: {why}. List them under 'outputs'",
            { HasInferredOutputs: true } when HasArguments => "it has arguments, which may move its outputs",
            { Outputs.Count: > 0 } => null,
            { Action.IsBuiltIn: true } when HasArguments => "it has arguments, and declares no outputs",
            { Settings.Cache: true } or { Action.IsCacheableByDefault: true } or { IsCacheable: true } => null,
            _ => "it declares no outputs",
        };

    private bool IsCachedAsCheck => Definition is { IsCacheable: true, Settings: not { IsAutoCached: true } };

    private bool HasArguments => call.Arguments.Count > 0;

    /// <summary>Gets how much of a dependency's result this task uses.</summary>
    public DependencyUse GetDependencyUse(PlannedTask dependency) =>
        SpecialEdges.GetValueOrDefault(dependency)?.Uses ?? DependencyUse.Outputs;

    public override string ToString() => Label.Text;

    /// <summary>
    /// Lists what its action claims. A command from the config that starts the project's own build tool also claims
    /// what a built-in task would.
    /// </summary>
    private List<ResourceClaim> ListActionClaims()
    {
        List<ResourceClaim> claims = [.. Requirements.Claims];
        if (Project.Discovered.ToolClaims is not var (program, toolClaims))
            return claims;

        if (Definition.Action?.Programs.Select(ProgramPath.GetPlainName).Contains(program) == true)
            claims.AddRange(toolClaims);
        return claims;
    }
}
