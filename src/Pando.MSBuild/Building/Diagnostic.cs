using Microsoft.Build.Framework;

namespace Pando.MSBuild.Building;

/// <summary>An error or a warning of a build, which prints as <c>dotnet build</c> prints it.</summary>
internal sealed record Diagnostic(string Severity, string? File, int Line, int Column, string? Code, string? Text)
{
    /// <summary>The project file that was being built.</summary>
    public string? Project { get; init; }

    public static Diagnostic FromError(BuildErrorEventArgs error) =>
        new("error", error.File, error.LineNumber, error.ColumnNumber, error.Code, error.Message)
        {
            Project = error.ProjectFile,
        };

    public static Diagnostic FromWarning(BuildWarningEventArgs warning) =>
        new("warning", warning.File, warning.LineNumber, warning.ColumnNumber, warning.Code, warning.Message)
        {
            Project = warning.ProjectFile,
        };

    public override string ToString() => $"{FormatLocation()}: {Severity} {Code}: {Text}{FormatProject()}";

    /// <summary>MSBuild puts a space before the colon if there is no line: <c>App.csproj : error</c>.</summary>
    private string FormatLocation()
    {
        if (string.IsNullOrEmpty(File))
            return "MSBUILD ";
        if (Line == 0)
            return $"{File} ";
        return Column == 0 ? $"{File}({Line})" : $"{File}({Line},{Column})";
    }

    private string FormatProject()
    {
        if (string.IsNullOrEmpty(Project) || Project == File)
            return "";

        // A .pando file is a temporary project that pando writes to restore many at once. Its name would only confuse.
        return Project.EndsWith(".pando", StringComparison.Ordinal) ? "" : $" [{Project}]";
    }
}
