using System.Text.Json;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>The JSON that a custom rule reads on its standard input, and the JSON that it prints.</summary>
internal static class CustomRuleProtocol
{
    private const int MaxQuotedBytes = 200;

    /// <summary>The request has every project that is checked out, whichever of them are selected.</summary>
    public static byte[] CreateRequest(Workspace workspace, ConfigNode options) =>
        JsonWriting.ToBytes(json =>
        {
            var projects = workspace.Projects.Where(project => !project.IsAbsent);

            json.WriteStartObject();
            ProjectJson.WriteWorkspace(json, workspace);
            json.WriteObjects("projects", projects, project => WriteProject(json, project));
            json.WritePropertyName("options");
            options.WriteTo(json);
            json.WriteEndObject();
        });

    /// <summary>
    /// Parses output such as <c>{"results": [{"project": "api", "status": "error", "message": "too big"}]}</c>. A
    /// result may also have a <c>file</c> and a <c>line</c>.
    /// </summary>
    /// <exception cref="FormatException">The output is not a valid response. The message is for the user.</exception>
    public static List<Finding> ParseResponse(Workspace workspace, byte[] output)
    {
        try
        {
            using var json = TextFile.ParseJson(output);
            var results = json.RootElement.Get("results");
            if (results.ValueKind != JsonValueKind.Array)
                throw new FormatException("what it printed has no list under 'results'.");

            return [.. results.Items.Select(result => ParseFinding(workspace, result))];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var excerpt = TextFile.Decode(output.AsSpan(0, Math.Min(output.Length, MaxQuotedBytes))).Trim();
            var message = excerpt == "" ? "it printed nothing." : $"what it printed is not JSON: {excerpt}";
            throw new FormatException(message, error);
        }
    }

    private static void WriteProject(Utf8JsonWriter json, Project project)
    {
        ProjectJson.WriteMembers(json, project);

        json.WritePropertyName("properties");
        if (project.Discovered.GetProperties() is [MapNode properties, ..])
        {
            properties.WriteTo(json);
        }
        else
        {
            json.WriteStartObject();
            json.WriteEndObject();
        }
    }

    private static Finding ParseFinding(Workspace workspace, JsonElement result)
    {
        var status = ParseStatus(result);
        var project = ParseProject(workspace, result.Get("project"));
        var givenLocation = ParseLocation(workspace.Checkout.Root, result);
        var message = result.Get("message").Text ?? "";

        var location = givenLocation;
        if (location is null && project is not null && status is RuleStatus.Error or RuleStatus.Warn)
            location = DeclarationFinder.LocateProject(project);

        // The subject identifies the finding in a baseline, so it leaves out the line, which edits would move.
        return new Finding(project, status, message, location) { Subject = $"{givenLocation?.File} {message}".Trim() };
    }

    private static RuleStatus ParseStatus(JsonElement result) =>
        result.Get("status").Text?.ToLowerInvariant() switch
        {
            "ok" => RuleStatus.Ok,
            "error" => RuleStatus.Error,
            "warn" => RuleStatus.Warn,
            "skip" => RuleStatus.Skip,
            _ => throw new FormatException(
                $"the status of each result must be ok, error, warn or skip, and is not in {result.GetRawText()}"
            ),
        };

    private static Project? ParseProject(Workspace workspace, JsonElement name)
    {
        if (name.ValueKind is JsonValueKind.Undefined or JsonValueKind.Null)
            return null;

        var matches = workspace.FindByNameOrPath(name.Text ?? "");
        if (matches.Count != 1)
            throw new FormatException($"there is no project {name.GetRawText()}.");

        return matches[0];
    }

    private static FileLocation? ParseLocation(WorkspaceRoot root, JsonElement result)
    {
        var path = result.Get("file").Text;
        if (string.IsNullOrEmpty(path) || path.Contains('\0'))
            return null;

        return new FileLocation(root.Resolve(WorkspacePath.Root, path), ParseLine(result.Get("line")));
    }

    private static int? ParseLine(JsonElement line)
    {
        if (line.ValueKind != JsonValueKind.Number || !line.TryGetInt32(out var number))
            return null;

        return number > 0 ? number : null;
    }
}
