using System.CommandLine;
using Pando.Config.Blaze;
using Pando.Platform;
using Pando.Reporting.Terminal;

namespace Pando.Cli.Flags;

/// <summary>The flags that every command takes, and <c>--json</c>, which many do.</summary>
internal static class GlobalFlags
{
    public static readonly Option<string?> WorkspacePath = Flag.CreateSingle(
        "--workspace-path -C",
        "DIR",
        "Use this folder as the workspace, with no search."
    );
    public static readonly Option<string?> ConfigPath = Flag.CreateSingle(
        "--config-path",
        "FILE",
        "Read this file, from the workspace, in place of its config file."
    );
    public static readonly Option<string[]> Config = Flag.CreateRepeatable(
        "--config",
        "FILE",
        "Lay this file over the config."
    );
    public static readonly Option<string?> LogLevel = Flag.CreateSingle(
        "--log-level",
        "info|error|warn|debug",
        "How much to say beside results. Each level adds to the one before. Default: warn."
    );
    public static readonly Option<bool> Verbose = Flag.CreateSwitch(
        "--verbose",
        "Say why each decision was made. The same as --log-level debug."
    );
    public static readonly Option<string?> Color = Flag.CreateSingle(
        "--color",
        "auto|always|never",
        "Whether to use colour. Default: in a terminal, unless NO_COLOR is set."
    );
    public static readonly Option<bool> Json = Flag.CreateSwitch(
        "--json",
        "Print one JSON document, and nothing else."
    );

    /// <summary>
    /// The flags with which Blaze, another build tool whose config pando reads, sets that config's variables. Each
    /// comes with the form of its value. They mean nothing in any other workspace, so the help leaves them out.
    /// </summary>
    private static readonly (string Form, Option<string[]> Flag)[] BlazeFlags =
    [
        ("file", CreateHidden("--var-file")),
        ("str", CreateHidden("--str-var")),
        ("json", CreateHidden("--json-var")),
        ("yaml", CreateHidden("--yaml-var")),
        ("jsonnet", CreateHidden("--jsonnet-var")),
    ];

    public static readonly Option[] All = ShareWithSubcommands([
        WorkspacePath,
        ConfigPath,
        Config,
        LogLevel,
        Verbose,
        Color,
        .. BlazeFlags.Select(blaze => blaze.Flag),
    ]);

    public static List<VariableOverride> GetBlazeVariables(ParseResult parsed)
    {
        var variables = new List<VariableOverride>();
        foreach (var (form, flag) in BlazeFlags)
        {
            foreach (var text in parsed.GetAll(flag))
                variables.Add(new VariableOverride(form, text));
        }

        return variables;
    }

    public static void ApplyColours(ParseResult parsed, Screen screen)
    {
        // The values of a command line with errors cannot be read.
        var choice = parsed.Errors.Count == 0 ? parsed.GetKeyword(Color) : null;
        screen.Colours = new Palette(WantsColour(choice, StandardStream.Output));
        screen.ErrorColours = new Palette(WantsColour(choice, StandardStream.Error));
    }

    /// <summary>Null if no flag sets it.</summary>
    public static LogLevel? GetLogLevel(ParseResult parsed)
    {
        var level = parsed.GetKeyword(LogLevel);
        if (parsed.GetValue(Verbose))
            return Platform.LogLevel.Debug;
        return level is null ? null : Enum.Parse<LogLevel>(level, ignoreCase: true);
    }

    private static bool WantsColour(string? choice, StandardStream stream) =>
        choice switch
        {
            "always" => true,
            "never" => false,
            _ => stream.IsTerminal && string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR")),
        };

    private static Option<string[]> CreateHidden(string name) =>
        new(name) { Hidden = true, Arity = ArgumentArity.OneOrMore };

    private static Option[] ShareWithSubcommands(Option[] flags)
    {
        foreach (var flag in flags)
            flag.Recursive = true;
        return flags;
    }
}
