using Pando.Ecosystems.Commands;
using Pando.Ecosystems.DotNet.Workers;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Processes;

namespace Pando.Ecosystems;

/// <summary>What every ecosystem is given. An ecosystem is the support for one kind of project, such as Go.</summary>
/// <param name="Checkout">The workspace's files.</param>
/// <param name="Settings">The workspace's configuration.</param>
/// <param name="Variables">The environment variables that pando sets for every task.</param>
/// <param name="Programs">Finds the programs that tasks name.</param>
internal sealed record EcosystemContext(
    Checkout Checkout,
    WorkspaceSettings Settings,
    IReadOnlyDictionary<string, string> Variables,
    ProgramResolver Programs
)
{
    /// <summary>Keeps MSBuild workers alive between the runs of <c>watch</c>. Null in any other command.</summary>
    public WorkerPool? WorkerPool { get; init; }

    /// <summary>The full paths of the solutions that the command line names.</summary>
    public IReadOnlyList<string> Solutions { get; init; } = [];

    /// <summary>The value that a task would see: the one that pando sets, or else the inherited one.</summary>
    public string? GetVariable(string name) =>
        Variables.GetValueOrDefault(name) ?? Command.InheritedVariables.GetValueOrDefault(name);
}
