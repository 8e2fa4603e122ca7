using System.Text;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>A file that a build copies to its output folder. Both paths are full.</summary>
internal readonly record struct CopiedFile(string Source, string Destination);

/// <summary>
/// Preserves the MSBuild items that a project passes to those that reference it: the files to copy and to compile
/// against. Items that its targets add exist only in the MSBuild process that built it, so a cache hit would lose them.
/// pando therefore has the project import <c>SharedItems.targets</c>, which writes the items to files in <c>obj</c>
/// ("records") during a build, and reads them back when a dependent asks for them without building it.
/// </summary>
internal static class SharedItems
{
    /// <summary>The environment variable that turns the targets on. It names the assembly with their tasks.</summary>
    public const string TasksAssemblyVariable = "PandoTasksAssembly";

    private static readonly Lazy<byte[]> TargetsContent = new(() =>
        new EmbeddedFiles(typeof(SharedItems)).ReadBytes("SharedItems.targets")
    );

    /// <summary>Builds that run side by side may update the targets file of the same referenced project.</summary>
    private static readonly Lock TargetsFileLock = new();

    /// <summary>
    /// The targets file gets this date, since MSBuild compiles a project again if any import is newer than its
    /// assembly.
    /// </summary>
    private static readonly DateTime OldTimestamp = new(2000, 1, 1, 0, 0, 0, DateTimeKind.Utc);

    /// <summary>
    /// Puts the targets file where the project imports it, or removes it. The targets do nothing in a build that pando
    /// did not start.
    /// </summary>
    /// <param name="project">The project.</param>
    /// <param name="shouldRecord">If false, the file is removed, so that no earlier record is used.</param>
    public static void UpdateTargetsFile(DotNetProject project, bool shouldRecord)
    {
        foreach (var folder in project.Evaluation.GetPaths("MSBuildProjectExtensionsPath"))
        {
            var file = Path.Join(folder, project.FileName + RecordedItem.ImportSuffix);

            lock (TargetsFileLock)
            {
                var currentContent = Disk.TryRead(file);
                if (shouldRecord && !currentContent.AsSpan().SequenceEqual(TargetsContent.Value))
                    WriteTargetsFile(file);
                else if (!shouldRecord && currentContent is not null)
                    FileChanges.Delete(file);
            }
        }
    }

    /// <summary>The full paths of the project's records, whether they exist or not.</summary>
    public static IEnumerable<string> GetRecordPaths(Evaluation evaluation)
    {
        foreach (var folder in evaluation.GetPaths("IntermediateOutputPath"))
        {
            yield return Path.Join(folder, RecordedItem.CopiesFile);
            yield return Path.Join(folder, RecordedItem.TargetsFile);
        }
    }

    /// <summary>The files that the last build copied, or would have copied if no newer file had been there.</summary>
    public static IEnumerable<CopiedFile> ReadCopies(Evaluation evaluation)
    {
        foreach (var framework in evaluation.Frameworks)
        {
            if (!framework.TryGetValue("IntermediateOutputPath", out var intermediateFolder))
                continue;
            if (!framework.TryGetValue("OutDir", out var outputFolder))
                continue;

            var record = Disk.TryRead(evaluation.GetFullPath(intermediateFolder + RecordedItem.CopiesFile)) ?? [];
            foreach (var item in RecordedItem.Parse(Encoding.UTF8.GetString(record)))
            {
                var destination = outputFolder + item.Metadata.GetValueOrDefault("TargetPath");
                yield return new CopiedFile(evaluation.GetFullPath(item.Source), evaluation.GetFullPath(destination));
            }
        }
    }

    private static void WriteTargetsFile(string file)
    {
        Disk.WriteAtomically(file, stream => stream.Write(TargetsContent.Value));
        File.SetLastWriteTimeUtc(file, OldTimestamp);
    }
}
