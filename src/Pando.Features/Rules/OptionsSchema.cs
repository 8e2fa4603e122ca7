using System.Text.Json;
using Json.Schema;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>Holds a custom rule's options to the JSON Schema that it prints.</summary>
internal static class OptionsSchema
{
    /// <param name="printed">Its answer to <c>--schema</c>. Anything but a schema means that it has none.</param>
    /// <param name="options">Its options.</param>
    /// <param name="use">Where the config names it.</param>
    /// <exception cref="UsageException">They do not meet it.</exception>
    public static void Check(byte[] printed, ConfigNode options, ConfigNode use)
    {
        JsonElement schema;
        try
        {
            schema = TextFile.ParseJson(printed).RootElement;
        }
        catch (JsonException)
        {
            return;
        }

        if (schema.ValueKind != JsonValueKind.Object || schema.Get("results").ValueKind != JsonValueKind.Undefined)
            return;
        if (
            Faults(schema, options, use).OrderByDescending(fault => fault.Path.Length).FirstOrDefault()
            is not
            ({ } path, { } message)
        )
        {
            return;
        }
        var steps = path.Split('/').Skip(1).Select(step => step.Replace("~1", "/").Replace("~0", "~")).ToList();
        var node = steps.Aggregate(options, (outer, step) =>
            outer[step] ?? (int.TryParse(step, out var index) ? outer.Items.ElementAtOrDefault(index) : null) ?? outer
        );
        var known = schema.Get("properties").Members.Select(member => member.Name).ToList();
        throw node.Place.Error(
            steps is [var key]
            && !known.Contains(key)
            && schema.Get("additionalProperties").ValueKind == JsonValueKind.False
                ? $"{use.Text} has no option '{key}'.{Suggestions.Suggest(key, known)}"
                : $"{(steps.Count == 0 ? "the options do" : $"the option '{string.Join('.', steps)}' does")} not meet the schema of {use.Text}: {message}"
        );
    }

    private static List<(string Path, string Message)> Faults(JsonElement schema, ConfigNode options, ConfigNode use)
    {
        try
        {
            var result = JsonSchema
                .FromText(schema.GetRawText())
                .Evaluate(JsonDocument.Parse(options.ToJson()).RootElement, new() { OutputFormat = OutputFormat.List });
            return result.IsValid
                ? []
                :
                [
                    .. result
                        .Details.Append(result)
                        .SelectMany(detail =>
                            (detail.Errors ?? new Dictionary<string, string>()).Select(error =>
                                (detail.InstanceLocation.ToString(), error.Value)
                            )
                        )
                        .DefaultIfEmpty(("", "they are not valid.")),
                ];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw use.Place.Error(
                $"what {use.Text} prints for --schema is not a JSON Schema that can be used: {error.Message}"
            );
        }
    }
}
