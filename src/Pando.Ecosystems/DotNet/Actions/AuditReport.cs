using System.Text.Json;
using Pando.Model.Actions;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>Turns the JSON of <c>dotnet list package --vulnerable</c> into a result for each project.</summary>
/// <example><code>
/// { "sources": ["https://api.nuget.org/v3/index.json"],
///   "projects": [{ "path": "/repo/App/App.csproj", "frameworks": [{ "topLevelPackages": [
///     { "id": "A", "resolvedVersion": "1.0.0", "vulnerabilities": [{ "severity": "High", "advisoryurl": "..." }] }
///   ] }] }] }
/// </code></example>
internal static class AuditReport
{
    /// <summary>Starts the output of an audit that reached no service with vulnerability data.</summary>
    public const string NoServicePrefix = "No service answered:";

    /// <summary>
    /// The results, in the order of the projects. Null if the command failed for a reason other than the network, or if
    /// its report is unreadable, has errors or misses a project.
    /// </summary>
    public static List<CapturedOutput>? Parse(CapturedOutput output, List<DotNetProject> projects)
    {
        if (output.ExitCode != 0)
        {
            var networkError = output.Lines.FirstOrDefault(IsNetworkError);
            return networkError is null ? null : ReportNoService(projects, networkError.Trim());
        }

        try
        {
            // dotnet may print other lines before the report.
            var jsonStart = output.Text.IndexOf('{');
            var reportText = jsonStart < 0 ? output.Text : output.Text[jsonStart..];
            using var json = JsonDocument.Parse(reportText);
            return ReadResults(json.RootElement, projects);
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static bool IsNetworkError(string line) =>
        line.Contains("Unable to load the service index", StringComparison.Ordinal)
        || line.Contains("Response status code", StringComparison.Ordinal);

    private static List<CapturedOutput> ReportNoService(List<DotNetProject> projects, string reason) =>
        projects.ConvertAll(_ => new CapturedOutput(1, $"{NoServicePrefix} {reason}"));

    private static List<CapturedOutput>? ReadResults(JsonElement report, List<DotNetProject> projects)
    {
        if (report.Get("problems").Items.Any(problem => problem.Get("level").Text == "error"))
            return null;

        var sources = report.Get("sources").Texts;
        if (!sources.Any(source => source.StartsWith("http", StringComparison.OrdinalIgnoreCase)))
            return ReportNoService(projects, "its sources are folders, which know of no vulnerabilities.");

        // On Windows the tool may print in a code page, which garbles a path. A report on one project needs no path.
        var reported = report.Get("projects").Items.ToList();
        if (OperatingSystem.IsWindows() && projects.Count == 1 && reported.Count == 1)
            return [ReadProjectResult(reported[0])];

        var entries = reported.ToLookup(entry => Path.GetFullPath(entry.Get("path").Text ?? "."), PathCase.Comparer);
        if (!projects.TrueForAll(project => entries.Contains(project.Evaluation.Project)))
            return null;

        return projects.ConvertAll(project => ReadProjectResult(entries[project.Evaluation.Project].First()));
    }

    private static CapturedOutput ReadProjectResult(JsonElement project)
    {
        var findings = new List<string>();
        foreach (var framework in project.Get("frameworks").Items)
        {
            findings.AddRange(DescribeVulnerabilities(framework.Get("topLevelPackages"), note: ""));
            findings.AddRange(DescribeVulnerabilities(framework.Get("transitivePackages"), ", a transitive package,"));
        }

        var exitCode = findings.Count == 0 ? 0 : 1;
        return new CapturedOutput(exitCode, string.Join('\n', findings.Distinct()));
    }

    private static IEnumerable<string> DescribeVulnerabilities(JsonElement packages, string note)
    {
        foreach (var package in packages.Items)
        {
            var id = package.Get("id").Text;
            var version = package.Get("resolvedVersion").Text;
            foreach (var vulnerability in package.Get("vulnerabilities").Items)
            {
                var severity = vulnerability.Get("severity").Text?.ToLowerInvariant();
                var url = vulnerability.Get("advisoryurl").Text;
                yield return $"{id} {version}{note} has a vulnerability of {severity} severity: {url}";
            }
        }
    }
}
