using System.Text;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>
/// A solution file that passes several projects to a command that takes only one project or one solution.
/// It is in the old <c>.sln</c> format, which every SDK reads, and is deleted when disposed.
/// </summary>
internal sealed class TemporarySolution : IDisposable
{
    private const string VisualBasicProjectType = "778DAE3C-4631-46EA-AA77-85C1314464D9";
    private const string CSharpProjectType = "9A19103F-16F7-4668-BE54-9A1E7A4F7556";

    private TemporarySolution(string fullPath) => FullPath = fullPath;

    public string FullPath { get; }

    public static TemporarySolution Create(Checkout checkout, IEnumerable<DotNetProject> projects)
    {
        var file = Disk.CreateTemporaryPath(checkout.State.PreparePath("projects")) + ".sln";
        var folder = Path.GetDirectoryName(file)!;
        var entries = string.Concat(projects.Select((project, index) => FormatEntry(project, index, folder)));
        var text = $"\nMicrosoft Visual Studio Solution File, Format Version 12.00\n{entries}Global\nEndGlobal\n";
        File.WriteAllText(file, text, Encoding.UTF8);
        return new TemporarySolution(file);
    }

    public void Dispose() => FileChanges.TryDelete(FullPath);

    private static string FormatEntry(DotNetProject project, int index, string solutionFolder)
    {
        var isVisualBasic = project.FileName.EndsWith(".vbproj", StringComparison.OrdinalIgnoreCase);
        var type = isVisualBasic ? VisualBasicProjectType : CSharpProjectType;
        var path = Path.GetRelativePath(solutionFolder, project.Evaluation.Project);
        return $"Project(\"{{{type}}}\") = \"p{index}\", \"{path}\", \"{Guid.NewGuid():B}\"\nEndProject\n";
    }
}
