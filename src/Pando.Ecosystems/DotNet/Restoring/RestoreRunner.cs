using System.Security;
using System.Text;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Workers;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.DotNet.Restoring;

/// <summary>Runs NuGet once for a list of projects, through a temporary project file that names them all.</summary>
internal sealed class RestoreRunner(Checkout checkout, BuildWorkers workers)
{
    /// <returns>Null if the restore succeeded, or else its log.</returns>
    public string? Run(
        Sdk sdk,
        List<DotNetProject> projects,
        IReadOnlyDictionary<string, string> properties,
        CancellationToken cancellation
    )
    {
        using var measurement = checkout.Timeline.Measure("restore packages");
        checkout.Notices.Progress($"restoring packages for {Phrases.FormatCount(projects.Count, ".NET project")}");

        // The worker recognizes this extension, and leaves the usual "[project file]" suffix off its errors.
        var file = Disk.CreateTemporaryPath(checkout.State.PreparePath("restore")) + ".pando";
        File.WriteAllText(file, CreateProjectXml(projects));

        var log = new MemoryStream();
        void WriteLog(ReadOnlySpan<byte> bytes) => log.Write(bytes);
        try
        {
            var result = sdk.CanHostWorker
                ? workers.Build(sdk, file, BuildRequest.Restore, properties, WriteLog, observation: null, cancellation)
                : null;

            // A program such as sudo does not work in an observed worker.
            var hasSucceeded = result is { Interference: null }
                ? result.Passed
                : CreateCommand(sdk, file, projects[0], properties).Run(WriteLog, cancellation) == 0;
            return hasSucceeded ? null : Encoding.UTF8.GetString(log.ToArray());
        }
        finally
        {
            FileChanges.TryDelete(file);

            // NuGet may have written a packages.lock.json.
            checkout.Sources.MarkListingStale();
        }
    }

    /// <summary>
    /// A project whose <c>Restore</c> target restores exactly these projects. It replaces the target in which NuGet
    /// finds its entry points, and turns recursion off so that references that are up to date are left alone.
    /// </summary>
    private static string CreateProjectXml(List<DotNetProject> projects) =>
        $"""
            <Project>
              <PropertyGroup><RestoreRecursive>false</RestoreRecursive></PropertyGroup>
              <ItemGroup>{string.Concat(projects.Select(CreateItemXml))}</ItemGroup>
              <Import Project="$(MSBuildToolsPath)/NuGet.targets" />
              <Target Name="_LoadRestoreGraphEntryPoints" Returns="@(RestoreGraphProjectInputItems)" />
            </Project>
            """;

    private static string CreateItemXml(DotNetProject project)
    {
        var path = SecurityElement.Escape(MSBuildProperties.Escape(project.Evaluation.Project));
        return $"""<RestoreGraphProjectInputItems Include="{path}" />""";
    }

    /// <summary>The command runs in a project's folder, so that <c>dotnet</c> picks that project's SDK.</summary>
    private static Command CreateCommand(
        Sdk sdk,
        string file,
        DotNetProject anyProject,
        IReadOnlyDictionary<string, string> properties
    )
    {
        string[] arguments =
        [
            sdk.Host,
            "msbuild",
            file,
            "-target:Restore",
            "-verbosity:minimal",
            "-nologo",
            .. MSBuildProperties.ToArguments(properties),
        ];
        var folder = Path.GetDirectoryName(anyProject.Evaluation.Project)!;
        return new Command(arguments, folder, NodeReuse.TurnOffOnWindows([]));
    }
}
