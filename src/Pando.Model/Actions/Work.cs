using Pando.Platform.Processes;

namespace Pando.Model.Actions;

/// <summary>
/// What must be done to run an action once: either <see cref="CommandWork"/> or <see cref="InProcessWork"/>.
/// </summary>
internal abstract record Work;

/// <summary>Work that is only data, so that any <see cref="IExecutor"/> can do it.</summary>
/// <param name="Commands">The programs to run in turn, each with its arguments, folder and environment.</param>
internal sealed record CommandWork(IReadOnlyList<Command> Commands) : Work
{
    public CommandWork(Command command)
        : this([command]) { }

    /// <summary>Whether the later commands run after one has failed. The result is still the first failure.</summary>
    public bool ContinuesAfterFailure { get; init; }
}

/// <summary>Work that needs code inside pando, such as a request to a build server or reading a report.</summary>
/// <param name="Run">Does the work. It starts programs through the context.</param>
internal sealed record InProcessWork(Func<ActionContext, ActionResult> Run) : Work;
