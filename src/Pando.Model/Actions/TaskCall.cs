using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>One use of an action.</summary>
/// <param name="Id">The task.</param>
/// <param name="Folder">The full path of the folder to run in.</param>
/// <param name="Arguments">What came after <c>--</c>.</param>
/// <param name="Variables">Variables to set beside the inherited ones.</param>
/// <param name="Force">Whether to redo work that seems done.</param>
internal sealed record TaskCall(
    TaskId Id,
    string Folder,
    IReadOnlyList<string> Arguments,
    IReadOnlyDictionary<string, string?> Variables,
    bool Force = false
)
{
    public const string RootVariable = "PANDO_WORKSPACE_ROOT";

    /// <summary>The names among <see cref="Variables"/> that this task's definition sets.</summary>
    public IEnumerable<string> OwnVariables { get; init; } = [];

    /// <summary>Whether it must be a process of its own, to be ended alone or to read input.</summary>
    public bool NeedsOwnProcess { get; init; }

    /// <summary>Whether a tool must fail where it would otherwise bring a tracked lockfile up to date.</summary>
    public bool KeepsLockfiles { get; init; }

    /// <summary>Null outside <c>pando release</c>.</summary>
    public ReleaseInfo? Release { get; init; }

    public TaskCall With(params IEnumerable<(string Name, string? Value)> variables) =>
        this with
        {
            Variables = Variables.With(variables),
        };

    public string? Variable(string name) =>
        Variables.TryGetValue(name, out var value) ? value : Command.Inherited.GetValueOrDefault(name);
}
