using System.Text.Json;
using Json.Schema;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>Validates a custom rule's options against the JSON Schema that the rule prints.</summary>
internal static class OptionsSchema
{
    /// <param name="schemaOutput">The rule's output for <c>--schema</c>. Ignored if it is not a schema.</param>
    /// <param name="options">The rule's options.</param>
    /// <param name="useNode">The <c>use</c> value that names the rule in the config.</param>
    /// <exception cref="UsageException">The options do not meet the schema, or the schema cannot be used.</exception>
    public static void Validate(byte[] schemaOutput, ConfigNode options, ConfigNode useNode)
    {
        if (ParseSchema(schemaOutput) is not { } schema)
            return;

        // The error with the longest path is the most specific one.
        var error = FindErrors(schema, options, useNode).MaxBy(candidate => candidate.Pointer.Length);
        if (error is null)
            return;

        var path = SplitJsonPointer(error.Pointer);
        var message = DescribeError(schema, path, error.Message, ruleName: useNode.Text);
        throw FindNearestNode(options, path).Location.CreateError(message);
    }

    private static JsonElement? ParseSchema(byte[] output)
    {
        JsonElement json;
        try
        {
            json = TextFile.ParseJson(output).RootElement;
        }
        catch (JsonException)
        {
            return null;
        }

        // A rule that ignores --schema prints its results instead.
        var hasResults = json.Get("results").ValueKind != JsonValueKind.Undefined;
        return json.ValueKind == JsonValueKind.Object && !hasResults ? json : null;
    }

    private static List<SchemaError> FindErrors(JsonElement schema, ConfigNode options, ConfigNode useNode)
    {
        try
        {
            var validator = JsonSchema.FromText(schema.GetRawText());
            var instance = JsonDocument.Parse(options.ToJson()).RootElement;
            var result = validator.Evaluate(instance, new EvaluationOptions { OutputFormat = OutputFormat.List });
            if (result.IsValid)
                return [];

            var errors = result.Details.Append(result).SelectMany(GetErrors);
            return [.. errors.DefaultIfEmpty(new SchemaError(Pointer: "", "they are not valid."))];
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw useNode.Location.CreateError(
                $"what {useNode.Text} prints for --schema is not a JSON Schema that can be used: {error.Message}"
            );
        }
    }

    private static IEnumerable<SchemaError> GetErrors(EvaluationResults result) =>
        result.Errors?.Select(error => new SchemaError(result.InstanceLocation.ToString(), error.Value)) ?? [];

    /// <summary>A JSON pointer starts with a slash, and escapes "/" as "~1" and "~" as "~0".</summary>
    private static List<string> SplitJsonPointer(string pointer) =>
        [.. pointer.Split('/').Skip(1).Select(segment => segment.Replace("~1", "/").Replace("~0", "~"))];

    /// <summary>Follows a path of keys and indexes, and skips any segment that leads nowhere.</summary>
    private static ConfigNode FindNearestNode(ConfigNode options, List<string> path)
    {
        var node = options;
        foreach (var segment in path)
        {
            var child = node[segment];
            if (child is null && int.TryParse(segment, out var index))
                child = node.Items.ElementAtOrDefault(index);

            node = child ?? node;
        }

        return node;
    }

    private static string DescribeError(JsonElement schema, List<string> path, string reason, string? ruleName)
    {
        var knownOptions = schema.Get("properties").Members.Select(member => member.Name).ToList();
        var rejectsUnknownOptions = schema.Get("additionalProperties").ValueKind == JsonValueKind.False;
        if (path is [var option] && rejectsUnknownOptions && !knownOptions.Contains(option))
            return $"{ruleName} has no option '{option}'.{Suggestions.Suggest(option, knownOptions)}";

        var subject = path.Count == 0 ? "the options do" : $"the option '{string.Join('.', path)}' does";
        return $"{subject} not meet the schema of {ruleName}: {reason}";
    }

    /// <summary>One way in which the options miss the schema, and the JSON pointer of the value at fault.</summary>
    private sealed record SchemaError(string Pointer, string Message);
}
