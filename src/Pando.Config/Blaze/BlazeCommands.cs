using Pando.Model.Configuration;
using Pando.Platform;

namespace Pando.Config.Blaze;

/// <summary>
/// Translates a target of the Blaze build tool into a pando task's <c>commands</c>, if it uses one of Blaze's two
/// standard executors: <c>std:commands</c> runs a list of commands, and <c>std:exec</c> runs one script file.
/// </summary>
/// <param name="projectFolder">The full path of the target's project.</param>
/// <param name="reservedVariables">The environment variables that a command's own environment cannot override.</param>
internal sealed class BlazeCommands(string projectFolder, IEnumerable<string> reservedVariables)
{
    /// <summary>
    /// Gives the list of commands for a target's <c>options</c>. Null if the executor is not a standard one.
    /// </summary>
    /// <exception cref="UsageException">The options are invalid.</exception>
    public ListNode? Translate(string? executorUrl, ConfigNode options) =>
        executorUrl switch
        {
            "std:commands" => TranslateCommands(BlazeSchema.Commands.Validate(options, "'options'")),
            "std:exec" => TranslateExec(BlazeSchema.Exec.Validate(options, "'options'")),
            _ => null,
        };

    private static BlazeShell? ReadShell(ConfigNode options) =>
        options["shell"] is { } shell ? new BlazeShell(shell["program"]!.Text, shell["kind"]?.Text) : null;

    /// <summary>
    /// A command is a line of text, or a program with arguments. Without a shell, a line is split at white space. With
    /// one, a program and its arguments are joined into a line, without quoting.
    /// </summary>
    private static string[] GetArguments(ConfigNode command, BlazeShell? shell)
    {
        if (command.Text is { } line)
            return shell?.WrapCommand(line) ?? line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

        string[] arguments = [command["program"]!.Text!, .. command["arguments"]?.Texts ?? []];
        return shell?.WrapCommand(string.Join(' ', arguments)) ?? arguments;
    }

    private ListNode TranslateCommands(ConfigNode options)
    {
        var shell = ReadShell(options);
        var steps = options["commands"]!.Items.Select(command => CreateStep(command, GetArguments(command, shell)));
        return new ListNode(options.Location, [.. steps]);
    }

    private ListNode TranslateExec(ConfigNode options)
    {
        var script = Path.GetFullPath(options["program"]!.Text!, projectFolder);
        string[] scriptAndArguments = [script, .. options["arguments"]?.Texts ?? []];
        var arguments = ReadShell(options)?.WrapScript(scriptAndArguments) ?? scriptAndArguments;
        return new ListNode(options.Location, [CreateStep(options, arguments)]);
    }

    private MapNode CreateStep(ConfigNode command, string[] arguments) =>
        MapNode.Create(
            command.Location,
            ("program", new ScalarNode(command.Location, arguments[0])),
            ("arguments", ListNode.FromTexts(command.Location, arguments.Skip(1))),
            ("environment", RemoveReservedVariables(command["environment"])),
            ("cwd", command["cwd"]),
            ("quiet", command["quiet"]),
            ("detach", command["detach"]),
            ("onFailure", command["onFailure"])
        );

    private MapNode? RemoveReservedVariables(ConfigNode? environment)
    {
        if (environment is null)
            return null;

        return MapNode.Create(
            environment.Location,
            environment.Entries.ExceptBy(reservedVariables, entry => entry.Key)
        );
    }
}
