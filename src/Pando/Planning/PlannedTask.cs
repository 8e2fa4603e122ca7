using Pando.Platform.Files;
using Pando.Tasks;
using Pando.Workspaces;

namespace Pando.Planning;

/// <summary>A node of the task graph.</summary>
internal sealed class PlannedTask(ProjectTask source, TaskCall call)
{
    public ProjectTask Source => source;

    public TaskCall Call => call;

    public TaskId Id => source.Id;

    public Project Project => source.Project;

    public TaskDefinition Definition => source.Definition;

    public TaskNeeds Needs { get; } = source.Definition.Action?.Plan(call) ?? TaskNeeds.None;

    /// <summary>Its place in the plan, where each task comes after all that it waits for.</summary>
    public int Index { get; set; }

    /// <summary>The tasks that must pass before it starts. Their results enter its key.</summary>
    public List<PlannedTask> Dependencies { get; } = [];

    public List<PlannedTask> Dependents { get; } = [];

    /// <summary>The tasks that must only have ended.</summary>
    public List<PlannedTask> After { get; } = [];

    /// <summary>Whether <c>--no-deps</c> left out something that it depends on.</summary>
    public bool LacksDependency { get; set; }

    public bool MayFail { get; init; }

    public List<Claim> Claims => field ??= [.. Needs.Claims];

    /// <summary>The declared outputs of other tasks that may name the same files as its own.</summary>
    public List<GlobSet> RivalOutputs { get; } = [];

    public IReadOnlyList<string> Argv => Definition.Action?.Argv(call) ?? [];

    /// <summary>Why it is not cached, or null if it is.</summary>
    public string? WhyUncached => Definition switch
    {
        { Action: null } => "it only groups other tasks",
        { Cache: false } => "the config turns its cache off",
        _ when Needs.Uncacheable is { } reason => reason,
        { Outputs.Count: > 0 } => null,
        { Action.IsBuiltIn: true } when call.Arguments.Count > 0 => "it has arguments, and declares no outputs",
        { Cache: true } or { Action.IsUnderstood: true } => null,
        _ => "it declares no outputs",
    };

    public override string ToString() => Id.Text;
}
