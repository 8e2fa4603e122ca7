using System.Text;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>
/// A project tells those that reference it which files to copy and to compile against. Items that its targets add
/// exist only in the MSBuild process that built it, so they would be lost on a hit. A build therefore records them
/// beside its intermediate assembly, and a project that was not built answers from that record.
/// </summary>
internal static class SharedItems
{
    /// <summary>The environment variable that turns the targets on. It names the assembly with their task.</summary>
    public const string TasksProperty = "PandoTasksAssembly";

    private static readonly Lazy<byte[]> Targets = new(() =>
        new EmbeddedFiles(typeof(SharedItems)).Bytes("SharedItems.targets")
    );

    /// <summary>MSBuild compiles a project again if any of its imports is newer than its assembly.</summary>
    private static readonly DateTime LongAgo = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>Puts the targets where the project imports them. They do nothing in a build that pando did not start.</summary>
    /// <param name="project">The project.</param>
    /// <param name="isWanted">If not, they are taken away, so that no earlier record answers for it.</param>
    public static void Install(DotNetProject project, bool isWanted)
    {
        foreach (var folder in project.Evaluation.Paths("MSBuildProjectExtensionsPath"))
        {
            var file = Path.Join(folder, project.FileName + RecordedItem.ImportSuffix);
            lock (Targets)
            {
                var installed = Disk.TryRead(file);
                if (isWanted && !installed.AsSpan().SequenceEqual(Targets.Value))
                {
                    Disk.WriteAtomically(file, stream => stream.Write(Targets.Value));
                    File.SetLastWriteTimeUtc(file, LongAgo);
                }
                else if (!isWanted && installed is not null)
                {
                    Disk.Delete(file);
                }
            }
        }
    }

    /// <summary>The full paths of the project's records, whether they exist or not.</summary>
    public static IEnumerable<string> RecordsOf(Evaluation evaluation) =>
        evaluation
            .Paths("IntermediateOutputPath")
            .SelectMany(folder =>
                new[] { RecordedItem.CopiesFile, RecordedItem.TargetsFile }.Select(name => Path.Join(folder, name))
            );

    /// <summary>The files that the last build copied to its output, or would have if no newer file had been there.</summary>
    public static IEnumerable<(string Source, string Destination)> CopiesOf(Evaluation evaluation) =>
        from framework in evaluation.Frameworks
        where framework.ContainsKey("IntermediateOutputPath") && framework.ContainsKey("OutDir")
        let record = evaluation.FullPath(framework["IntermediateOutputPath"] + RecordedItem.CopiesFile)
        from item in RecordedItem.Parse(Encoding.UTF8.GetString(Disk.TryRead(record) ?? []))
        select (
            evaluation.FullPath(item.Source),
            evaluation.FullPath(framework["OutDir"] + item.Metadata.GetValueOrDefault("TargetPath"))
        );
}
