using Pando.Config.Syntax;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Tasks;

namespace Pando.Ecosystems.DotNet;

/// <summary>C#, F# and Visual Basic projects, as MSBuild evaluates them.</summary>
internal sealed class DotNetEcosystem(EcosystemContext context) : IEcosystem
{
    /// <summary>What the SDK gives a project that has none.</summary>
    private const string NoDescription = "Package Description";

    private readonly SdkFinder _sdks = new();
    private readonly Lazy<DotNetRun> _run = new(() => new(context));

    public string Kind => "dotnet";

    public Dialect Dialect { get; } = new(name => $"""(?i)(?<=\b(?:Include|Update)\s*=\s*["'](?:[^"']*[;/\\)])?\s*){name}\s*["';]""")
    {
        Name = name => name.ToLowerInvariant(),
        Version = version => NuGet.Versioning.VersionRange.TryParse(version.Trim(), out var range) ? range.ToNormalizedString().ToLowerInvariant() : version.Trim(),
        Comment = @"<!--[\s\S]*?-->",
        IgnoresCase = true,
    };

    private WorkspaceRoot Root => context.Checkout.Root;

    public bool IsManifest(ReadOnlySpan<char> fileName) => fileName.Length > 7 && fileName[^7] == '.' && (
        fileName.EndsWith(".csproj", StringComparison.OrdinalIgnoreCase)
        || fileName.EndsWith(".fsproj", StringComparison.OrdinalIgnoreCase)
        || fileName.EndsWith(".vbproj", StringComparison.OrdinalIgnoreCase));

    public bool IsProject(WorkspacePath manifest) => true;

    public Package? PackageIn(Func<byte[]?> manifest) => null;

    public Findings Discover(Search search)
    {
        if (search.Manifests.Count == 0)
            return new([]);

        var evaluations = new Evaluations(context.Checkout, _run.Value.Workers, _run.Value.Variables, _run.Value.Properties, context.Settings.RuledProperties);
        var known = search.Manifests.Concat(search.Dormant).ToLookup(manifest => manifest.Value, StringComparer.OrdinalIgnoreCase);
        var projects = new Dictionary<WorkspacePath, DotNetProject>();

        // A reference in another letter case works on Windows and macOS, and means the same project here.
        WorkspacePath Referenced(string path) => Root.Relative(path) is var written && !known[written.Value].Contains(written)
            ? known[written.Value].DefaultIfEmpty(written).First()
            : written;

        for (var next = search.Manifests.ToList(); next.Count > 0;)
        {
            var evaluated = Evaluate(next, evaluations);
            evaluated.ForEach(project => projects[project.Manifest] = project);
            next = [.. evaluated.SelectMany(project => project.Evaluation.References.Keys).Distinct().Select(Referenced).Distinct()
                .Where(manifest => !projects.ContainsKey(manifest) && File.Exists(Root.Absolute(manifest)))];
        }

        evaluations.Save();
        _run.Value.Workers.LoadsOwnTasks = () => projects.Values.SelectMany(project => project.Evaluation.Imports).Distinct().Any(file => TextFile.TryRead(file)?.Contains("UsingTask", StringComparison.Ordinal) == true);

        foreach (var project in projects.Values)
        {
            project.IsInWorkspace = known[project.Manifest.Value].Contains(project.Manifest);
            foreach (var (path, properties) in project.Evaluation.References)
            {
                if (projects.TryGetValue(Referenced(path), out var referenced))
                    project.References.Add((referenced, properties.Split(';', StringSplitOptions.RemoveEmptyEntries)));
            }
        }

        if (projects.Values.Where(project => project.Evaluation.Names.Contains(Evaluation.LacksSolution)).Select(project => project.FileName).ToList() is [_, ..] lacking)
        {
            context.Checkout.Notices.Warn($"pando reads projects without a solution, and so cannot find the files that {Words.Few(lacking, most: 3)} name by $(SolutionDir). "
                + "Give that property a default in Directory.Build.props, such as $(MSBuildThisFileDirectory).");
        }

        // The SDK names each project's part of the artifacts folder after its file.
        if (context.Settings.SharedPaths.BuildOf(Kind) is { } shared
            && projects.Values.GroupBy(project => project.Evaluation.Paths("BaseIntermediateOutputPath").FirstOrDefault() ?? project.Evaluation.Project).FirstOrDefault(same => same.Count() > 1 && shared.Holds(Root.Relative(same.Key))) is { } clash)
        {
            throw context.Settings.SharedPaths.Place.Error(
                $"{string.Join(" and ", clash.Select(project => project.Manifest))} would overwrite each other in {shared}. Rename one, or give it an ArtifactsProjectName of its own.");
        }

        var reach = new DotNetReach(context.Checkout, projects.Values);
        var checks = new DotNetChecks(_run.Value, reach, projects.Values);
        var usage = new ReferenceUsage(context.Checkout, projects.Values);
        return new([.. projects.Values.Where(project => project.IsInWorkspace).Select(project => Describe(project, reach, checks) with
        {
            Links = [.. project.Evaluation.References.Keys.Select(path => new Link(null, Referenced(path)) { Alias = Path.GetFileName(path) })],
            IdleReferences = () => usage.Idle(project),
        })])
        {
            Failure = projects.Values.All(project => project.Sdk is null) ? projects.Values.First().Evaluation.Error : null,
        };
    }

    public void Dispose()
    {
        if (_run.IsValueCreated)
            _run.Value.Dispose();
    }

    private List<DotNetProject> Evaluate(List<WorkspacePath> manifests, Evaluations evaluations)
    {
        var projects = new List<DotNetProject>();
        foreach (var group in manifests.Select(Root.Absolute).GroupBy(path => _sdks.GlobalFile(Path.GetDirectoryName(path))))
        {
            try
            {
                var sdk = _sdks.For(Path.GetDirectoryName(group.First())!);
                projects.AddRange(evaluations.Of([.. group], sdk, _sdks.WorkerFor(sdk))
                    .Select(found => new DotNetProject(Root.Relative(found.Evaluation.Project), found.Evaluation, found.Key, sdk) { GlobalFile = group.Key }));
            }
            catch (SdkException error)
            {
                projects.AddRange(group.Select(path => new DotNetProject(Root.Relative(path), new(path) { Error = error.Message }, default, null)));
            }
        }

        return projects;
    }

    private FoundProject Describe(DotNetProject project, DotNetReach reach, DotNetChecks checks)
    {
        var evaluation = project.Evaluation;
        var problem = evaluation.Error == "" ? null : evaluation.Error.Replace(Root.Folder + Path.DirectorySeparatorChar, "");
        return new(Kind, Path.GetFileNameWithoutExtension(project.FileName), project.Manifest.Parent, project.Manifest)
        {
            Description = evaluation.Property("Description") is { } description and not NoDescription ? description.Trim() : null,
            Tags = evaluation.Property("PandoTags")?.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries) ?? [],
            References = [.. project.WithOutsiders().SelectMany(part => part.References).Where(to => to.Project.IsInWorkspace).Select(to => to.Project.Manifest)],
            Packages = [.. evaluation.Packages.SelectMany(package => package.Value.Split(';').Select(version => new Package(package.Key, version == "" ? null : version)))],
            PackageName = evaluation.Property("PackageId"),
            Properties = () => evaluation.Frameworks.ConvertAll(framework => Map.OfTexts(
                new(new(project.Manifest.Value, ""), 0, 0), framework.Where(pair => pair is not { Key: "Description", Value: NoDescription }).Select(pair => (pair.Key, pair.Value)))),
            Inherits = () => evaluation.Imports.Where(path => path != evaluation.Project).OrderByDescending(path => Path.GetDirectoryName(path)!.Length).Select(Root.Relative),
            Problem = problem,
            Scratch = [.. evaluation.ScratchFolders.Select(Root.Relative)],
            Reach = () => reach.Of(project),
            Tasks = () => Tasks(project, problem),
            Checks = () => checks.Of(project),
            Instrument = (test, folder) => (test as TestAction)?.Measuring(folder),
            IsOnlyTests = project.IsTest,
        };
    }

    private IEnumerable<TaskDefinition> Tasks(DotNetProject project, string? problem)
    {
        var (run, evaluation, broken) = (_run.Value, project.Evaluation, problem is null ? null : new BrokenAction(problem));
        TaskDefinition Define(string name, TaskAction action, params string[] dependsOn) => new(name, broken ?? action) { DependsOn = [.. dependsOn.Select(target => new TaskDependency(target))] };

        yield return Define("restore", new RestoreAction(project, run));
        yield return Define("build", new BuildAction(project, run), "^build");
        yield return Define("format", new FormatAction(project, run));
        yield return Define("clean", new CleanAction(project, run));

        // What cannot be read may be a test project, and a test is never skipped in silence.
        if (project.IsTest || broken is not null)
            yield return Define("test", new TestAction(project, run), "build");
        var isLibrary = (evaluation.Has("IsPackable") && !project.IsTest) || broken is not null;
        var isApp = ((evaluation.Has("OutputType", "Exe") || evaluation.Has("OutputType", "WinExe")) && !evaluation.Has("IsPublishable", "false") && !project.IsTest) || broken is not null;
        if (isLibrary)
            yield return Define("pack", new ReleaseAction(project, run, ReleaseAction.Pack), "build");
        if (isApp)
            yield return Define("publish", new ReleaseAction(project, run, ReleaseAction.Publish), "build");

        var verb = isApp && !evaluation.Has("PackAsTool") ? ReleaseAction.Publish : ReleaseAction.Pack;
        if (isApp || isLibrary)
            yield return Define(BundleAction.Name, new BundleAction(context.Checkout, project.Manifest, (folder, _) => new ReleaseAction(project, run, verb) { Into = folder }), "build");
    }
}
