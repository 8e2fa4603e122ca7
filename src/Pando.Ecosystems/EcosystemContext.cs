using Pando.Ecosystems.Commands;
using Pando.Ecosystems.DotNet.Workers;
using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Ecosystems;

/// <summary>What every ecosystem is given.</summary>
/// <param name="Checkout">The files.</param>
/// <param name="Settings">The configuration.</param>
/// <param name="Variables">Variables that every task gets.</param>
/// <param name="Tools">The programs that tasks name.</param>
internal sealed record EcosystemContext(
    Checkout Checkout,
    Settings Settings,
    IReadOnlyDictionary<string, string> Variables,
    ProgramResolver Tools
)
{
    /// <summary>Null outside <c>watch</c>.</summary>
    public WorkerPool? WorkerPool { get; init; }

    /// <summary>The full paths of the solutions that the command line names.</summary>
    public IReadOnlyList<string> Solutions { get; init; } = [];
}
