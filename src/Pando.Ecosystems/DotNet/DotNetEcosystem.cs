using Pando.Ecosystems.Common;
using Pando.Ecosystems.DotNet.Actions;
using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Loading;
using Pando.Ecosystems.DotNet.Outputs;
using Pando.Ecosystems.DotNet.Solutions;
using Pando.Model.Actions;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Model.Tasks;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet;

/// <summary>C#, F# and Visual Basic projects, as MSBuild evaluates them.</summary>
internal sealed class DotNetEcosystem(EcosystemContext context) : Ecosystem
{
    /// <summary>What the SDK gives a project that has none.</summary>
    private const string NoDescription = "Package Description";

    /// <summary>The tasks that a project may turn out to have, or to do otherwise, once its packages are known.</summary>
    private static readonly string[] ProvisionalTasks = ["build", "test", "pack", "publish", BundleAction.Name];

    private readonly Dictionary<WorkspacePath, string> _restoreFailures = [];
    private readonly Lazy<DotNetContext> _run = new(() => new(context));

    public override string Kind => "dotnet";

    public override ManifestSyntax Syntax { get; } =
        new(name => $"""(?i)(?<=\b(?:Include|Update)\s*=\s*["'](?:[^"']*[;/\\)])?\s*){name}\s*["';]""")
        {
            Name = name => name.ToLowerInvariant(),
            Version = version =>
                NuGet.Versioning.VersionRange.TryParse(version.Trim(), out var range)
                    ? range.ToNormalizedString().ToLowerInvariant()
                    : version.Trim(),
            Comment = @"<!--[\s\S]*?-->",
            IgnoresCase = true,
        };

    private WorkspaceRoot Root => context.Checkout.Root;

    public override IReadOnlyList<ColourVariable> ColourVariables =>
        [new("DOTNET_SYSTEM_CONSOLE_ALLOW_ANSI_COLOR_REDIRECTION", "1")];

    public override bool IsManifest(ReadOnlySpan<char> fileName) =>
        fileName.Length > 7
        && fileName[^7] == '.'
        && (
            fileName.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase)
            || fileName.EndsWith(".fsproj", StringComparison.OrdinalIgnoreCase)
            || fileName.EndsWith(".vbproj", StringComparison.OrdinalIgnoreCase)
        );

    public override bool IsProject(WorkspacePath manifest) => true;

    public override string GuessName(WorkspacePath manifest) =>
        Path.GetFileNameWithoutExtension(manifest.Name).ToString();

    public override IEnumerable<string> ReadSolution(string file) => SolutionFiles.ProjectsIn(file);

    public override DiscoveryResult Discover(DiscoveryRequest search)
    {
        if (search.Manifests.Count == 0)
            return new([]);

        var run = _run.Value;
        var loader = new ProjectLoader(
            run,
            new(context.Checkout, run.Workers, run.Variables, context.Settings.RuledProperties),
            search
        );
        var projects = loader.Load();
        run.SetProjects(projects);
        run.Workers.LoadsOwnTasks = () =>
            projects
                .SelectMany(project => project.Evaluation.Imports)
                .Distinct()
                .Any(file => TextFile.TryRead(file)?.Contains("UsingTask", StringComparison.Ordinal) == true);
        if (
            projects
                .Where(project => project.Evaluation.Features.HasFlag(ProjectFeatures.LacksSolution))
                .Select(project => project.FileName)
                .ToList()
            is [_, ..] lacking
        )
        {
            context.Checkout.Notices.Warn(
                $"pando cannot find the files that {Phrases.Few(lacking, most: 3)} name by $(SolutionDir), since no single solution says where that is. "
                    + "Name one with --solution, or give that property a default in Directory.Build.props, such as $(MSBuildThisFileDirectory)."
            );
        }

        // The SDK names each project's part of the artifacts folder after its file.
        if (
            context.Settings.SharedPaths.BuildOf(Kind) is { } shared
            && projects
                .GroupBy(project =>
                    project.Evaluation.Paths("BaseIntermediateOutputPath").FirstOrDefault()
                    ?? project.Evaluation.Project
                )
                .FirstOrDefault(same => same.Count() > 1 && shared.Holds(Root.Relative(same.Key)))
                is { } clash
        )
        {
            throw context.Settings.SharedPaths.Place.Error(
                $"{string.Join(" and ", clash.Select(project => project.Manifest))} would overwrite each other in {shared}. Rename one, or give it an ArtifactsProjectName of its own."
            );
        }

        var reach = new DotNetInputs(context.Checkout, projects, run.Solutions);
        var checks = new DotNetChecks(run, reach, projects);
        var usage = new ReferenceUsage(context.Checkout, projects);
        return new([
            .. projects
                .Where(project => project.IsInWorkspace)
                .Select(project =>
                    Describe(project, reach, checks) with
                    {
                        PathReferences =
                        [
                            .. project.Declared.References.Keys.Select(path => new PathReference(
                                null,
                                loader.ManifestAt(path)
                            )
                            {
                                Alias = Path.GetFileName(path),
                            }),
                        ],
                        FindUnusedReferences = () => usage.Idle(project),
                    }
                ),
        ])
        {
            Failure = projects.All(project => project.Sdk is null) ? projects.First().Evaluation.Error : null,
        };
    }

    public override bool Restore(IReadOnlySet<WorkspacePath> manifests, bool keepsLockfiles)
    {
        var run = _run.Value;
        var projects = run.Projects.Where(project => manifests.Contains(project.Manifest)).ToList();
        run.Restorer.KeepsLockfiles |= keepsLockfiles;
        foreach (var (project, errors) in run.Restorer.RestoreAhead(projects, run.Properties))
            _restoreFailures[project.Manifest] = errors;

        return Graphs.Reachable(projects, project => project.Prerequisites).Exists(project => project.IsOutdated);
    }

    public override void Dispose()
    {
        base.Dispose();
        if (_run.IsValueCreated)
            _run.Value.Dispose();
    }

    private DiscoveredProject Describe(DotNetProject project, DotNetInputs reach, DotNetChecks checks)
    {
        var evaluation = project.Evaluation;
        var problem =
            evaluation.Error == "" ? null : evaluation.Error.Replace(Root.Folder + Path.DirectorySeparatorChar, "");
        var tests = new TestProject(project);

        // What describes a project, and what rules judge, is the same on every machine, restored or not.
        var declared = project.Declared;
        return new(Kind, Path.GetFileNameWithoutExtension(project.FileName), project.Manifest.Parent, project.Manifest)
        {
            Description = declared.Property("Description") is { } description and not NoDescription
                ? description.Trim()
                : null,
            Tags = declared
                .Property("PandoTags")
                ?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
                ?? [],
            References =
            [
                .. project
                    .WithOutsiders()
                    .SelectMany(part => part.Prerequisites)
                    .Where(other => other.IsInWorkspace)
                    .Select(other => other.Manifest),
            ],
            Packages =
            [
                .. declared.Packages.SelectMany(package =>
                    package
                        .Value.Split(';')
                        .Select(version => new PackageReference(package.Key, version == "" ? null : version))
                ),
            ],
            PackageName = declared.Property("PackageId"),
            Properties = () =>
                declared.Frameworks.ConvertAll(framework =>
                    MapNode.OfTexts(
                        new(new(project.Manifest.Value, ""), 0, 0),
                        framework
                            .Where(pair => pair is not { Key: "Description", Value: NoDescription })
                            .Select(pair => (pair.Key, pair.Value))
                    )
                ),
            Inherits = () =>
                declared
                    .Imports.Where(path => path != declared.Project)
                    .OrderByDescending(path => Path.GetDirectoryName(path)!.Length)
                    .Select(Root.Relative),
            Problem = problem,
            ToolFolders =
            [
                .. evaluation.ScratchFolders.Select(Root.Relative),
                .. TestReports.Find(Root, project, tests)?.Folders ?? [],
            ],
            ExternalInputs = () => reach.Of(project),
            Tasks = () => Tasks(project, tests.IsTest, problem),
            ProvisionalTasks = project.MayHavePackages ? ProvisionalTasks : [],
            RestoringTask = "build",
            AwaitsRestore = () => !declared.Paths("ProjectAssetsFile").Any(File.Exists),
            WarningFor = task => task == "test" && problem is null ? WhyTestsMayNotRun(project, tests) : null,
            Checks = () => checks.Of(project),
            GetCoverageSetup = (test, folder) => (test as TestAction)?.Measuring(folder),
            IsOnlyTests = tests.IsTest,
        };
    }

    private string? WhyTestsMayNotRun(DotNetProject project, TestProject tests)
    {
        if (!_restoreFailures.TryGetValue(project.Manifest, out var errors))
            return tests.WhyTestsDoNotRun(context.Checkout, () => _run.Value.Restorer.PackagesOf(project));

        // A test task reports the failure by itself.
        return tests.IsTest
            ? null
            : $"{project.Manifest} cannot be restored, so pando cannot tell whether its packages make it a test project.\n{errors}";
    }

    private IEnumerable<TaskDefinition> Tasks(DotNetProject project, bool isTest, string? problem)
    {
        var (run, evaluation, broken) = (
            _run.Value,
            project.Evaluation,
            problem is null ? null : new BrokenAction(problem)
        );
        TaskDefinition Define(string name, TaskAction action, params string[] dependsOn) =>
            new(name, broken ?? action) { DependsOn = [.. dependsOn.Select(target => new TaskDependency(target))] };

        yield return Define("restore", new RestoreAction(project, run));
        yield return Define("build", new BuildAction(project, run), "^build");
        yield return Define("format", new FormatAction(project, run));
        yield return Define("clean", new CleanAction(project, run));

        // What cannot be read may be a test project, and a test is never skipped in silence.
        if (isTest || broken is not null)
            yield return Define("test", new TestAction(project, run), "build");
        var isLibrary = (evaluation.Has("IsPackable") && !isTest) || broken is not null;
        var isApp =
            (
                (evaluation.Has("OutputType", "Exe") || evaluation.Has("OutputType", "WinExe"))
                && !evaluation.Has("IsPublishable", "false")
                && !isTest
            ) || broken is not null;
        if (isLibrary)
            yield return Define("pack", new ReleaseAction(project, run, ReleaseAction.Pack), "build");
        if (isApp)
            yield return Define("publish", new ReleaseAction(project, run, ReleaseAction.Publish), "build");

        var verb = isApp && !evaluation.Has("PackAsTool") ? ReleaseAction.Publish : ReleaseAction.Pack;
        if (isApp || isLibrary)
        {
            yield return Define(
                BundleAction.Name,
                new BundleAction(context.Checkout, project.Manifest, (folder, _) =>
                    new ReleaseAction(project, run, verb) { Into = folder }
                ),
                "build"
            );
        }
    }
}
