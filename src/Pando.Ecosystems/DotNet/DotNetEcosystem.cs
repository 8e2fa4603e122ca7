using NuGet.Versioning;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Projects;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>
/// The entry point of .NET support. It finds C#, F# and Visual Basic projects, has MSBuild evaluate them, and restores
/// their packages before a run.
/// </summary>
internal sealed class DotNetEcosystem(EcosystemContext context) : Ecosystem
{
    public const string KindName = "dotnet";

    /// <summary>The length of <c>.csproj</c>, <c>.fsproj</c> and <c>.vbproj</c>.</summary>
    private const int ExtensionLength = 7;

    /// <summary>The errors of each project that <see cref="Restore"/> could not restore.</summary>
    private readonly Dictionary<WorkspacePath, string> _restoreErrors = [];
    private readonly Lazy<DotNetContext> _dotNet = new(() => new DotNetContext(context));

    public override string Kind => KindName;

    /// <summary>
    /// The pattern finds a name at the end of an item's path or id, as in <c>Include="../A/Name"</c>.
    /// </summary>
    public override ManifestSyntax Syntax { get; } =
        new(name => $"""(?i)(?<=\b(?:Include|Update)\s*=\s*["'](?:[^"']*[;/\\)])?\s*){name}\s*["';]""")
        {
            NormalizeName = name => name.ToLowerInvariant(),
            NormalizeVersion = NormalizeVersion,
            CommentPattern = @"<!--[\s\S]*?-->",
            IgnoresCase = true,
        };

    public override IReadOnlyList<ColourVariable> ColourVariables =>
        [new ColourVariable("DOTNET_SYSTEM_CONSOLE_ALLOW_ANSI_COLOR_REDIRECTION", "1")];

    public override IReadOnlyList<CacheFolder> CacheFolders =>
        [
            new(".nuget/packages", "NUGET_PACKAGES"),
            new(".local/share", "XDG_DATA_HOME", "NuGet"),
            new(".local/share/Microsoft"),
            new("", "DOTNET_CLI_HOME", ".dotnet"),
            new("/tmp/.dotnet"),
        ];

    public override bool IsManifest(ReadOnlySpan<char> fileName)
    {
        // This runs for every file of the workspace, and the first test rules out most of them.
        if (fileName.Length <= ExtensionLength || fileName[^ExtensionLength] != '.')
            return false;

        return fileName.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase)
            || fileName.EndsWith(".fsproj", StringComparison.OrdinalIgnoreCase)
            || fileName.EndsWith(".vbproj", StringComparison.OrdinalIgnoreCase);
    }

    public override bool IsProject(WorkspacePath manifest) => true;

    public override string GuessName(WorkspacePath manifest) =>
        Path.GetFileNameWithoutExtension(manifest.Name).ToString();

    public override IEnumerable<string> ReadSolution(string file) => SolutionFiles.ReadProjectPaths(file);

    public override DiscoveryResult Discover(DiscoveryRequest search)
    {
        if (search.Manifests.Count == 0)
            return new DiscoveryResult([]);

        var dotNet = _dotNet.Value;
        var evaluations = EvaluationCache.Load(dotNet, context.Settings.PropertiesUsedByRules);
        var manifests = new ManifestIndex(context.Checkout.Root, search);
        var projects = new ProjectLoader(dotNet, evaluations, manifests).Load(search.Manifests);
        dotNet.SetProjects(projects);
        dotNet.Workers.MayLoadWorkspaceTasks = () => DeclaresBuildTasks(projects);

        WarnOfMissingSolutionDir(projects);
        RejectSharedArtifactsFolders(projects);

        var describer = new ProjectDescriber(dotNet, manifests, _restoreErrors);
        var workspaceProjects = projects.Where(project => project.IsInWorkspace);

        // Without any SDK, the first project's error says what to install, and the whole discovery fails with it.
        var hasAnySdk = projects.Exists(project => project.Sdk is not null);
        return new DiscoveryResult([.. workspaceProjects.Select(describer.Describe)])
        {
            Failure = hasAnySdk ? null : projects[0].Evaluation.Error,
        };
    }

    public override bool Restore(IReadOnlySet<WorkspacePath> manifests, bool keepsLockfiles)
    {
        var dotNet = _dotNet.Value;
        var projects = dotNet.Projects.Where(project => manifests.Contains(project.Manifest)).ToList();
        dotNet.Restorer.KeepsLockfiles |= keepsLockfiles;
        foreach (var (project, errors) in dotNet.Restorer.RestoreBeforePlanning(projects, dotNet.Properties))
            _restoreErrors[project.Manifest] = errors;

        // A restore may change what a project imports. True has the caller read the projects again.
        return DotNetProject.IncludePrerequisites(projects).Exists(project => project.IsOutdated);
    }

    public override void Dispose()
    {
        base.Dispose();
        if (_dotNet.IsValueCreated)
            _dotNet.Value.Dispose();
    }

    private static string NormalizeVersion(string version)
    {
        var trimmed = version.Trim();
        return VersionRange.TryParse(trimmed, out var range) ? range.ToNormalizedString().ToLowerInvariant() : trimmed;
    }

    /// <summary>Whether any imported file mentions <c>UsingTask</c>, which loads a custom MSBuild task.</summary>
    private static bool DeclaresBuildTasks(List<DotNetProject> projects) =>
        projects
            .SelectMany(project => project.Evaluation.Imports)
            .Distinct()
            .Any(file => TextFile.TryRead(file)?.Contains("UsingTask", StringComparison.Ordinal) == true);

    private void WarnOfMissingSolutionDir(List<DotNetProject> projects)
    {
        var fileNames = projects
            .Where(project => project.Evaluation.HasFeature(ProjectFeatures.LacksSolution))
            .Select(project => project.FileName)
            .ToList();
        if (fileNames.Count == 0)
            return;

        context.Checkout.Notices.Warn(
            $"pando cannot find the files that {Phrases.FormatList(fileNames, maxShown: 3)} name by $(SolutionDir), "
                + "since no single solution says where that is. "
                + "Name one with --solution, or give that property a default in Directory.Build.props, "
                + "such as $(MSBuildThisFileDirectory)."
        );
    }

    /// <summary>
    /// The SDK names each project's part of the artifacts folder after the project file, so two projects with the same
    /// file name would overwrite each other there.
    /// </summary>
    private void RejectSharedArtifactsFolders(List<DotNetProject> projects)
    {
        var sharedPaths = context.Settings.SharedPaths;
        if (sharedPaths.GetBuildFolder(Kind) is not { } artifactsFolder)
            return;

        // A project with no such folder, such as a broken one, is grouped by its own file and so clashes with none.
        var projectsByFolder = projects.GroupBy(
            project =>
                project.Evaluation.GetPaths("BaseIntermediateOutputPath").FirstOrDefault()
                ?? project.Evaluation.Project,
            PathCase.Comparer
        );
        var clash = projectsByFolder.FirstOrDefault(group =>
            group.Count() > 1 && artifactsFolder.Contains(context.Checkout.Root.ToRelative(group.Key))
        );
        if (clash is null)
            return;

        var manifests = string.Join(" and ", clash.Select(project => project.Manifest));
        throw sharedPaths.Location.CreateError(
            $"{manifests} would overwrite each other in {artifactsFolder}. "
                + "Rename one, or give it an ArtifactsProjectName of its own."
        );
    }
}
