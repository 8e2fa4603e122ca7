using System.CommandLine;
using Pando.Config.Blaze;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Flags;

/// <summary>The flags that every command takes, and one that many do.</summary>
internal static class GlobalFlags
{
    public static readonly Option<string?> WorkspacePath = Flag.One(
        "--workspace-path -C",
        "DIR",
        "Use this folder as the workspace, with no search."
    );
    public static readonly Option<string?> ConfigPath = Flag.One(
        "--config-path",
        "FILE",
        "Read this file, from the workspace, in place of its config file."
    );
    public static readonly Option<string[]> Config = Flag.Many("--config", "FILE", "Lay this file over the config.");
    public static readonly Option<string?> LogLevel = Flag.One(
        "--log-level",
        "info|error|warn|debug",
        "How much to say beside results. Each level adds to the one before. Default: warn."
    );
    public static readonly Option<bool> Verbose = Flag.Switch(
        "--verbose",
        "Say why each decision was made. The same as --log-level debug."
    );
    public static readonly Option<string?> Color = Flag.One(
        "--color",
        "auto|always|never",
        "Whether to use colour. Default: in a terminal, unless NO_COLOR is set."
    );
    public static readonly Option<bool> Json = Flag.Switch("--json", "Print one JSON document, and nothing else.");

    /// <summary>Blaze's flags for its variables. They mean nothing in any other workspace, so the help leaves them out.</summary>
    private static readonly (string Form, Option<string[]> Flag)[] Variables =
    [
        .. "file str json yaml jsonnet"
            .Split(' ')
            .Select(form =>
                (
                    form,
                    new Option<string[]>(form == "file" ? "--var-file" : $"--{form}-var")
                    {
                        Hidden = true,
                        Arity = ArgumentArity.OneOrMore,
                    }
                )
            ),
    ];

    public static readonly Option[] All =
    [
        .. new Option[] { WorkspacePath, ConfigPath, Config, LogLevel, Verbose, Color }
            .Concat(Variables.Select(variable => variable.Flag))
            .Select(option =>
            {
                option.Recursive = true;
                return option;
            }),
    ];

    public static List<VariableOverride> ChosenVariables(ParseResult parsed) =>
        [
            .. Variables.SelectMany(variable =>
                parsed.All(variable.Flag).Select(text => new VariableOverride(variable.Form, text))
            ),
        ];

    public static void ChooseColours(ParseResult parsed, Screen screen)
    {
        var choice = (parsed.Errors.Count == 0 ? parsed.Word(Color) : null) ?? "auto";
        Palette For(StandardStream stream) =>
            new(
                choice == "always"
                    || (
                        choice == "auto"
                        && stream.IsTerminal
                        && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"))
                    )
            );
        (screen.Colours, screen.ErrorColours) = (For(StandardStream.Output), For(StandardStream.Error));
    }

    public static LogLevel? ChosenLevel(ParseResult parsed) =>
        parsed.Word(LogLevel) is var word && parsed.GetValue(Verbose) ? Platform.LogLevel.Debug
        : word is null ? null
        : Enum.Parse<LogLevel>(word, ignoreCase: true);
}
