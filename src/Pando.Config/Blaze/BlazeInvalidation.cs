using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Tasks;
using Pando.Platform.Processes;

namespace Pando.Config.Blaze;

/// <summary>Reads a Blaze target's <c>invalidateWhen</c> as the cache's own rules for skipping a task.</summary>
internal static class BlazeInvalidation
{
    private const string CommandKey = "commandFails";

    /// <param name="rules">The task's <c>rerunWhen</c>, as <see cref="BlazeTarget"/> wrote it.</param>
    /// <param name="environment">The task's <c>env</c>, from all the layers.</param>
    public static UpToDateRules Read(ConfigNode rules, ConfigNode? environment)
    {
        // Blaze looks at no variable unless told to, but those that pando's own layers set count as they always do.
        var variables = rules["variables"]!;
        var configured = (environment?.Entries ?? []).Where(entry => entry.Place.Source != variables.Place.Source);

        return new(rules["definition"]!.Text!)
        {
            ConfiguredVariables = [.. configured.Select(entry => entry.Key)],
            WatchedVariables = rules["envChanges"]?["variables"]?.Texts ?? [],
            Inputs = ReadMatchers(rules["inputChanges"]),
            Outputs = ReadMatchers(rules["outputChanges"]),
            RequiredFiles = rules["filesMissing"]?.Texts ?? [],
            MaxAgeSeconds = rules["expired"] is { } limit ? ReadSeconds(limit) : null,
            Command = rules[CommandKey] is { } command ? ReadCommand(command, variables) : null,
        };
    }

    private static WatchedFiles[] ReadMatchers(ConfigNode? matchers) =>
        [.. (matchers?.Items ?? []).Select(ReadMatcher)];

    private static WatchedFiles ReadMatcher(ConfigNode matcher)
    {
        var excluded = (matcher["exclude"]?.Texts ?? []).Select(pattern => "!" + pattern);
        var byTimestamp = matcher["behavior"]?.Text == "timestamps";
        return new(matcher["root"]?.Text ?? ".", [matcher["pattern"]!.Text!, .. excluded], byTimestamp);
    }

    private static double ReadSeconds(ConfigNode limit)
    {
        var secondsPerUnit = limit["unit"]!.Text switch
        {
            "milliseconds" => 0.001,
            "seconds" => 1,
            "minutes" => 60,
            "hours" => 3600,
            _ => 86400,
        };
        return double.Parse(limit["amount"]!.Text!) * secondsPerUnit;
    }

    private static UpToDateCommand ReadCommand(ConfigNode command, ConfigNode blazeVariables)
    {
        Command Create(TaskCall call, DateTime? lastRun)
        {
            var entries = (command["environment"]?.Entries ?? []).Concat(blazeVariables.Entries);
            var variables = call.Variables.With(entries.Select(entry => (entry.Key, entry.Value.Text)));
            if (lastRun is { } time)
                variables["BLAZE_LAST_EXECUTION_TIME"] = $"{new DateTimeOffset(time).ToUnixTimeMilliseconds()}";
            else
                variables["BLAZE_FRESH_EXECUTION"] = "true";

            var folder = Path.GetFullPath(command["cwd"]?.Text ?? ".", call.Folder);
            return new([command["program"]!.Text!, .. command["arguments"]?.Texts ?? []], folder, variables);
        }

        return new(CommandKey, Create, ShowsOutput: command["verbose"]?.Flag == true);
    }
}
