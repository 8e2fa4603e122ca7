using Pando.Engine.Workspaces;
using Pando.Model.Actions;
using Pando.Model.Projects;
using Pando.Model.Tasks;

namespace Pando.Engine.Planning;

/// <summary>The flags that shape a task graph.</summary>
internal sealed record PlanOptions
{
    /// <summary>The arguments after <c>--</c>. Tasks that run only as dependencies do not get them.</summary>
    public IReadOnlyList<string> Arguments { get; init; } = [];

    /// <summary>Whether to plan only the requested tasks, as <c>--no-deps</c> asks.</summary>
    public bool SkipsDependencies { get; init; }

    /// <summary>Whether a dependency has already run, and so is left out of the plan.</summary>
    public Func<ProjectTask, bool> IsDone { get; init; } = _ => false;

    /// <summary>Whether each requested task runs after the same task of its project's dependencies.</summary>
    public bool IsPostorder { get; init; }

    /// <inheritdoc cref="TaskCall.IsForced"/>
    public bool IsForced { get; init; }

    /// <inheritdoc cref="TaskCall.KeepsLockfiles"/>
    public bool KeepsLockfiles { get; init; }

    /// <inheritdoc cref="TaskCall.Release"/>
    public ReleaseInfo? Release { get; init; }

    /// <summary>Whether to ask tools for colour, although they write to a pipe.</summary>
    public bool WantsColour { get; init; }

    /// <summary>Whether there is a terminal for an interactive task to write to.</summary>
    public bool HasTerminal { get; init; }

    /// <summary>The projects whose tasks may fail without failing the run.</summary>
    public IReadOnlySet<Project> ProjectsThatMayFail { get; init; } = new HashSet<Project>();
}
