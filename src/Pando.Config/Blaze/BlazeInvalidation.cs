using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>Translates a Blaze target's <c>invalidateWhen</c> into the cache's rules for skipping a task.</summary>
internal static class BlazeInvalidation
{
    private const string CommandKey = "commandFails";

    /// <param name="rules">The task's <c>rerunWhen</c>, as <see cref="BlazeTarget"/> wrote it.</param>
    /// <param name="environment">The task's <c>env</c>, from all the layers.</param>
    public static UpToDateRules Read(ConfigNode rules, ConfigNode? environment)
    {
        // Blaze ignores environment variables unless it is told to watch them, but those that pando's own config sets
        // always count. They are the ones that were written in another file than the target.
        var blazeVariables = rules["variables"]!;
        var targetFile = blazeVariables.Location.Source;
        var configuredVariables = (environment?.Entries ?? []).Where(entry => entry.Location.Source != targetFile);

        return new UpToDateRules(rules["definition"]!.Text!)
        {
            ConfiguredVariables = [.. configuredVariables.Select(entry => entry.Key)],
            WatchedVariables = rules["envChanges"]?["variables"]?.Texts ?? [],
            Inputs = ReadMatchers(rules["inputChanges"]),
            Outputs = ReadMatchers(rules["outputChanges"]),
            RequiredFiles = rules["filesMissing"]?.Texts ?? [],
            MaxAgeSeconds = rules["expired"] is { } expiry ? ReadSeconds(expiry) : null,
            Command = rules[CommandKey] is { } command ? ReadCommand(command, blazeVariables) : null,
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

    private static UpToDateCommand ReadCommand(ConfigNode command, ConfigNode blazeVariables)
    {
        Command CreateCommand(TaskCall call, DateTime? lastRun)
        {
            var entries = (command["environment"]?.Entries ?? []).Concat(blazeVariables.Entries);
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
