using System.CommandLine;
using Pando.Cli.Commands;
using Pando.Cli.Flags;

namespace Pando.Cli;

/// <summary>All of pando's commands, in the form that System.CommandLine parses.</summary>
internal sealed class CommandTree
{
    private readonly Dictionary<Command, CommandDefinition> _definitions = [];

    public CommandTree()
    {
        // The help lists the commands in this order.
        var pando = OverviewCommand.Define() with
        {
            Flags = GlobalFlags.All,
            Subcommands =
            [
                RunCommand.Define(),
                ExecCommand.Define(),
                CheckCommand.Define(),
                RulesCommand.Define(),
                ListCommand.Define(),
                StatusCommand.Define(),
                GraphCommand.Define(),
                WhyCommand.Define(),
                InputsCommand.Define(),
                WatchCommand.Define(),
                CoverageCommand.Define(),
                ReleaseCommand.Define(),
                FocusCommand.Define(),
                CloneCommand.Define(),
                MatrixCommand.Define(),
                InitCommand.Define(),
                CompletionsCommand.Define(),
                DescribeCommands.Define(),
                CacheCommands.Define(),
            ],
        };

        Root = new RootCommand(pando.Description);

        // pando has its own completions, and so no use for the parser's directives, such as "[suggest]".
        Root.Directives.Clear();
        Fill(Root, pando);

        // Without an action, the parser would demand a subcommand.
        Root.SetAction(_ => { });
    }

    public RootCommand Root { get; }

    public CommandDefinition GetDefinition(Command command) => _definitions[command];

    public ParseResult Parse(IReadOnlyList<string> arguments)
    {
        // A project's name may start with @, which would otherwise name a file of more arguments.
        var configuration = new ParserConfiguration { ResponseFileTokenReplacer = null };
        return Root.Parse(arguments, configuration);
    }

    private void Fill(Command command, CommandDefinition definition)
    {
        _definitions[command] = definition;
        foreach (var argument in definition.Arguments)
            command.Arguments.Add(argument);
        foreach (var flag in definition.Flags)
            command.Options.Add(flag);

        foreach (var child in definition.Subcommands)
        {
            var subcommand = new Command(child.Name, child.Description);
            Fill(subcommand, child);
            command.Subcommands.Add(subcommand);
        }
    }
}
