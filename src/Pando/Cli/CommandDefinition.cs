using System.CommandLine;

namespace Pando.Cli;

/// <summary>One command of pando: its syntax, and the method that runs it.</summary>
/// <param name="Name">The word that the user types.</param>
/// <param name="Description">Its line in the help.</param>
/// <param name="Run">Returns the exit code. Null for a command that only groups subcommands.</param>
internal sealed record CommandDefinition(string Name, string Description, Func<Session, int>? Run)
{
    public Argument[] Arguments { get; init; } = [];

    public Option[] Flags { get; init; } = [];

    public CommandDefinition[] Subcommands { get; init; } = [];

    /// <summary>Whether anything may follow <c>--</c>.</summary>
    public bool TakesTrailingArguments { get; init; }
}
