using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>How an action is invoked in one run: where, and with which arguments and environment.</summary>
/// <param name="Id">The task.</param>
/// <param name="Folder">The full path of the folder to run in.</param>
/// <param name="Arguments">What came after <c>--</c> on the command line.</param>
/// <param name="Variables">Environment variables to set over the inherited ones. A null value unsets one.</param>
/// <param name="IsForced">Whether to redo work that seems up to date, as <c>--force</c> asks.</param>
internal sealed record TaskCall(
    TaskId Id,
    string Folder,
    IReadOnlyList<string> Arguments,
    IReadOnlyDictionary<string, string?> Variables,
    bool IsForced = false
)
{
    /// <summary>The environment variable that gives every task the full path of the workspace.</summary>
    public const string RootVariable = "PANDO_WORKSPACE_ROOT";

    /// <summary>The names among <see cref="Variables"/> that this task's definition sets.</summary>
    public IEnumerable<string> OwnVariableNames { get; init; } = [];

    /// <summary>Whether it needs a process of its own, so that it can be stopped alone or can read input.</summary>
    public bool NeedsOwnProcess { get; init; }

    /// <summary>
    /// Whether none of its work may be done under observation, not even in a process that tasks share.
    /// </summary>
    public bool ForbidsObserving { get; init; }

    /// <summary>Whether its programs are observed. It is set only for creating the work, so no key holds it.</summary>
    public bool IsObserved { get; init; }

    /// <summary>Whether a tool must fail where it would otherwise bring a tracked lockfile up to date.</summary>
    public bool KeepsLockfiles { get; init; }

    /// <summary>The release that is being made. Null outside <c>pando release</c>.</summary>
    public ReleaseInfo? Release { get; init; }

    /// <summary>Returns a copy that also sets these environment variables. A null value unsets one.</summary>
    public TaskCall WithVariables(params IEnumerable<(string Name, string? Value)> variables) =>
        this with
        {
            Variables = Variables.WithChanges(variables),
        };

    /// <summary>Returns a copy that also sets these environment variables.</summary>
    public TaskCall WithVariables(IEnumerable<EnvironmentVariable> variables) =>
        WithVariables(variables.Select(variable => (variable.Name, (string?)variable.Value)));

    /// <summary>The value that the task will see for an environment variable, whether set here or inherited.</summary>
    public string? GetVariable(string name) =>
        Variables.TryGetValue(name, out var value) ? value : Command.InheritedVariables.GetValueOrDefault(name);
}
