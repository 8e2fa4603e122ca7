using System.Text.Json.Nodes;

namespace Pando.Testing;

/// <summary>Reads what <c>pando rules --json</c> prints.</summary>
internal static class RuleResults
{
    /// <summary>Each result that is no pass, as <c>status rule project file:line message</c>.</summary>
    public static string[] DescribeProblems(JsonNode report)
    {
        var problems = report["results"]!.AsArray().Where(result => (string)result!["status"]! != "ok");
        return [.. problems.Select(Describe!)];
    }

    private static string Describe(JsonNode result)
    {
        var place = result["line"] is null ? $"{result["file"]}" : $"{result["file"]}:{result["line"]}";
        return $"{result["status"]} {result["rule"]} {result["project"]} {place} {result["message"]}";
    }
}
