using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Solutions;

/// <summary>A solution of just these projects, for a command that takes one project or one solution. It is in the old format, which every SDK reads.</summary>
internal sealed class TemporarySolution : IDisposable
{
    public TemporarySolution(Checkout checkout, IEnumerable<DotNetProject> projects)
    {
        File = Disk.TemporaryName(checkout.State.PathOf("projects")) + ".sln";
        var entries = projects.Select(
            (project, index) =>
            {
                var type = project.FileName.EndsWith(".vbproj", StringComparison.OrdinalIgnoreCase)
                    ? "778DAE3C-4631-46EA-AA77-85C1314464D9"
                    : "9A19103F-16F7-4668-BE54-9A1E7A4F7556";
                return $"Project(\"{{{type}}}\") = \"p{index}\", \"{Path.GetRelativePath(Path.GetDirectoryName(File)!, project.Evaluation.Project)}\", \"{Guid.NewGuid():B}\"\nEndProject\n";
            }
        );
        System.IO.File.WriteAllText(
            File,
            $"\nMicrosoft Visual Studio Solution File, Format Version 12.00\n{string.Concat(entries)}Global\nEndGlobal\n",
            System.Text.Encoding.UTF8
        );
    }

    public string File { get; }

    public void Dispose() => Disk.TryDelete(File);
}
