using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Engine.Planning;

/// <summary>The flags that shape a task graph.</summary>
internal sealed record PlanOptions
{
    /// <summary>For the tasks that were asked for, and not for those that run only as dependencies.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    public bool WithoutDependencies { get; init; }

    /// <summary>Tells a dependency that has run already, and is left out.</summary>
    public Func<ProjectTask, bool> IsDone { get; init; } = _ => false;

    public bool Postorder { get; init; }

    public bool Force { get; init; }

    /// <summary>As in <see cref="TaskCall"/>.</summary>
    public bool KeepsLockfiles { get; init; }

    public ReleaseInfo? Release { get; init; }

    /// <summary>Whether to ask tools for colour, though they write to a pipe.</summary>
    public bool Colour { get; init; }

    /// <summary>Whether there is a terminal for an interactive task to write to.</summary>
    public bool HasTerminal { get; init; }

    public IReadOnlySet<Project> MayFail { get; init; } = new HashSet<Project>();
}
