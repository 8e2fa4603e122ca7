using System.CommandLine;
using Pando.Cli;

namespace Pando.Tests.Docs;

/// <summary>A command that a user can run, as opposed to one that only groups others.</summary>
/// <param name="Name">As it is typed, such as <c>pando cache prune</c>.</param>
/// <param name="Syntax">Its arguments, flags and description.</param>
internal sealed record DocumentedCommand(string Name, Command Syntax)
{
    /// <summary>In the order of the help.</summary>
    public static List<DocumentedCommand> ListAll()
    {
        var commands = new List<DocumentedCommand>();
        foreach (var command in new CommandTree().Root.Subcommands)
        {
            if (command.Subcommands.Count == 0)
                commands.Add(new DocumentedCommand($"pando {command.Name}", command));
            foreach (var subcommand in command.Subcommands)
                commands.Add(new DocumentedCommand($"pando {command.Name} {subcommand.Name}", subcommand));
        }

        return commands;
    }
}
