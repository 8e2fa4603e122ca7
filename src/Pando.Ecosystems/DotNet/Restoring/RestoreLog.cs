using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>Reads the log of a restore of several projects that failed.</summary>
internal static class RestoreLog
{
    /// <summary>
    /// Gives each project the error lines that name it, or a project that it references. A project with no such line
    /// is left out. An error line is like <c>/repo/App/App.csproj : error NU1101: Unable to find package A.</c>
    /// </summary>
    public static Dictionary<DotNetProject, string> GetErrorsByProject(string log, List<DotNetProject> projects)
    {
        var errorsByProject = new Dictionary<DotNetProject, string>();
        var errorLines = log.Split('\n').Where(line => line.Contains(": error ", StringComparison.Ordinal)).ToList();
        if (errorLines.Count == 0)
            return errorsByProject;

        foreach (var project in projects)
        {
            var closure = project.GetSelfAndReferences();
            var errors = string.Join('\n', errorLines.Where(line => MentionsAny(line, closure)).Distinct());
            if (errors != "")
                errorsByProject[project] = errors;
        }

        return errorsByProject;
    }

    private static bool MentionsAny(string line, List<DotNetProject> projects) =>
        projects.Exists(project => line.Contains(project.Evaluation.Project, PathCase.Comparison));
}
