using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>
/// Translates the <c>invalidateWhen</c> of a target (a task of the Blaze build tool) into the cache's rules for
/// skipping a task.
/// </summary>
internal static class BlazeInvalidation
{
    private const string CommandKey = "commandFails";

    /// <summary>Reads the rules of one task.</summary>
    /// <param name="rules">
    /// The task's <c>rerunWhen</c>, as <see cref="BlazeTarget"/> wrote it: the keys of <c>invalidateWhen</c>, plus
    /// <c>definition</c> (a hash of the target) and <c>variables</c> (the environment for the <c>commandFails</c>
    /// command).
    /// </param>
    /// <param name="environment">The task's <c>env</c>, merged from Blaze's file and pando's own.</param>
    public static UpToDateRules Read(ConfigNode rules, ConfigNode? environment)
    {
        // Blaze ignores environment variables unless it is told to watch them, but those that pando's own config sets
        // always count. An entry of env is pando's own if it was not written in the target's file, which is the file
        // that the location of "variables" points to.
        var commandVariables = rules["variables"]!;
        var targetFile = commandVariables.Location.Source;
        var configuredVariables = (environment?.Entries ?? []).Where(entry => entry.Location.Source != targetFile);

        return new UpToDateRules(rules["definition"]!.Text!)
        {
            ConfiguredVariables = [.. configuredVariables.Select(entry => entry.Key)],
            WatchedVariables = rules["envChanges"]?["variables"]?.Texts ?? [],
            Inputs = ReadMatchers(rules["inputChanges"]),
            Outputs = ReadMatchers(rules["outputChanges"]),
            RequiredFiles = rules["filesMissing"]?.Texts ?? [],
            MaxAgeSeconds = rules["expired"] is { } expiry ? ReadSeconds(expiry) : null,
            Command = rules[CommandKey] is { } command ? ReadCommand(command, commandVariables) : null,
        };
    }

    private static WatchedFiles[] ReadMatchers(ConfigNode? matchers) =>
        [.. (matchers?.Items ?? []).Select(ReadMatcher)];

    private static WatchedFiles ReadMatcher(ConfigNode matcher)
    {
        var folder = matcher["root"]?.Text ?? ".";
        var exclusions = (matcher["exclude"]?.Texts ?? []).Select(pattern => "!" + pattern);
        var isByTimestamp = matcher["behavior"]?.Text == "timestamps";
        return new WatchedFiles(folder, [matcher["pattern"]!.Text!, .. exclusions], isByTimestamp);
    }

    private static double ReadSeconds(ConfigNode expiry)
    {
        var secondsPerUnit = expiry["unit"]!.Text switch
        {
            "milliseconds" => 0.001,
            "seconds" => 1,
            "minutes" => TimeSpan.SecondsPerMinute,
            "hours" => TimeSpan.SecondsPerHour,
            _ => TimeSpan.SecondsPerDay,
        };
        return double.Parse(expiry["amount"]!.Text!) * secondsPerUnit;
    }

    private static UpToDateCommand ReadCommand(ConfigNode command, ConfigNode commandVariables)
    {
        Command CreateCommand(TaskCall call, DateTime? lastRun)
        {
            var entries = (command["environment"]?.Entries ?? []).Concat(commandVariables.Entries);
            var variables = call.Variables.WithChanges(entries.Select(entry => (entry.Key, entry.Value.Text)));
            if (lastRun is { } time)
                variables["BLAZE_LAST_EXECUTION_TIME"] = $"{new DateTimeOffset(time).ToUnixTimeMilliseconds()}";
            else
                variables["BLAZE_FRESH_EXECUTION"] = "true";

            var folder = Path.GetFullPath(command["cwd"]?.Text ?? ".", call.Folder);
            return new Command([command["program"]!.Text!, .. command["arguments"]?.Texts ?? []], folder, variables);
        }

        return new UpToDateCommand(CommandKey, CreateCommand, ShowsOutput: command["verbose"]?.Boolean == true);
    }
}
