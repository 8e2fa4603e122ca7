using Pando.Ecosystems.DotNet.Inputs;
using Pando.Ecosystems.DotNet.Restoring;
using Pando.Model.Projects;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// Evaluates the projects and all that they reference, each with the global properties that <c>dotnet build</c> would
/// give it. A project is evaluated as it is declared, and again with its packages if a restore has brought any.
/// </summary>
internal sealed class ProjectLoader(DotNetContext run, EvaluationCache evaluations, DiscoveryRequest search)
{
    private readonly WorkspaceRoot _root = run.Checkout.Root;
    private readonly SdkFinder _sdks = run.Sdks;
    private readonly Dictionary<WorkspacePath, DotNetProject> _projects = [];
    private readonly Dictionary<string, ResponseFile> _responseFiles = [];
    private readonly Dictionary<string, bool> _exists = [];
    private readonly ILookup<string, WorkspacePath> _known = search
        .Manifests.Concat(search.Dormant)
        .ToLookup(manifest => manifest.Value, StringComparer.OrdinalIgnoreCase);

    public List<DotNetProject> Load()
    {
        var next = search.Manifests.ToList();
        while (next.Count > 0)
        {
            Add(next);
            LinkReferences();
            next = Unread();
            if (next.Count > 0)
                continue;

            // Packages may add references of their own.
            ApplyPackages();
            LinkReferences();
            next = Unread();
        }

        LinkBuildDependencies();
        PassSolutionsUp();
        AddVariants();
        evaluations.Save();
        return [.. _projects.Values];
    }

    /// <summary>A reference in another letter case works on Windows and macOS, and means the same project here.</summary>
    public WorkspacePath ManifestAt(string path)
    {
        var written = _root.Relative(path);
        var matches = _known[written.Value];
        return matches.Contains(written) ? written : matches.DefaultIfEmpty(written).First();
    }

    /// <summary>One that gives <c>SolutionDir</c> a value of its own has chosen how it is built without a solution.</summary>
    private static bool NeedsSolution(DotNetProject project) =>
        project.Globals.FromSolution.Count == 0
        && project.ReadsAny(GlobalProperties.SolutionNames)
        && project.Evaluation.Property("SolutionDir") is null or "*Undefined*";

    private List<WorkspacePath> Unread() =>
        [
            .. _projects
                .Values.SelectMany(project =>
                    project.ReferencedPaths.Concat(
                        run.Solutions.DependenciesOf(project.Evaluation.Project).Where(IsKnown)
                    )
                )
                .Distinct()
                .Select(ManifestAt)
                .Distinct()
                .Where(manifest => !_projects.ContainsKey(manifest) && File.Exists(_root.Absolute(manifest))),
        ];

    private bool IsKnown(string path) => _known.Contains(_root.Relative(path).Value);

    private void Add(List<WorkspacePath> manifests)
    {
        var added = manifests.ConvertAll(manifest => Create(manifest, GlobalsOf(_root.Absolute(manifest))));
        foreach (var project in added)
        {
            project.IsInWorkspace = _known[project.Manifest.Value].Contains(project.Manifest);
            _projects[project.Manifest] = project;
        }

        Evaluate(added, withPackages: false);
        Evaluate(ApplySolutions(added), withPackages: false);
    }

    private DotNetProject Create(WorkspacePath manifest, GlobalProperties globals)
    {
        var path = _root.Absolute(manifest);
        var folder = Path.GetDirectoryName(path)!;
        try
        {
            var sdk = _sdks.For(folder);
            _sdks.WorkerFor(sdk);
            return new(manifest, new(path), sdk, globals) { GlobalFile = _sdks.GlobalFile(folder) };
        }
        catch (SdkException error)
        {
            return new(manifest, new(path) { Error = error.Message }, null, globals);
        }
    }

    private GlobalProperties GlobalsOf(string project)
    {
        var solution = run.Solutions.NamedFor(project);
        if (solution is null)
            return new(project, ResponseFileFor(project), run.Variables.ValueOf);

        // MSBuild looks for the response file from the file that it is asked to build.
        var asked = solution.Holds(project) ? solution.File : project;
        var properties = solution.Properties;
        properties["BuildingSolutionFile"] = "true";
        return new(project, ResponseFileFor(asked), run.Variables.ValueOf)
        {
            NamedSolution = solution,
            FromSolution = properties,
        };
    }

    /// <summary>Projects that have the same files share one object.</summary>
    private ResponseFile ResponseFileFor(string asked)
    {
        var nearest = ImplicitFiles.Above(asked, ResponseFile.Name).Where(Exists).Take(1);
        var local = ImplicitFiles.Above(asked, ResponseFile.LocalName).Take(1).Where(Exists);
        List<string> files = [.. nearest, .. local];
        var key = string.Join('\n', files);
        if (!_responseFiles.TryGetValue(key, out var response))
            _responseFiles[key] = response = ResponseFile.Read(files, run.Variables.ValueOf);
        return response;
    }

    private bool Exists(string file)
    {
        if (!_exists.TryGetValue(file, out var exists))
            _exists[file] = exists = File.Exists(file);
        return exists;
    }

    /// <summary>Returns the projects that now have other properties, and so must be evaluated again.</summary>
    private List<DotNetProject> ApplySolutions(List<DotNetProject> projects)
    {
        var changed = new List<DotNetProject>();
        foreach (var project in projects.Where(NeedsSolution))
        {
            var properties = run.Solutions.AgreedProperties(project.Evaluation.Project);
            if (properties.Count == 0)
                continue;

            project.Globals = project.Globals with { FromSolution = properties };
            changed.Add(project);
        }

        return changed;
    }

    private void ApplyPackages()
    {
        var users = _projects
            .Values.SelectMany(project =>
                project.References.Select(reference => (Used: reference.Project, User: project))
            )
            .ToLookup(edge => edge.Used, edge => edge.User);

        // A target may add a package too, as Paket's do.
        var sources = _projects.Values.Where(project =>
            project.Declared.Features.HasFlag(ProjectFeatures.ReferencesPackages) || project.Declared.Targets.Count > 0
        );
        var unseen = Graphs
            .Reachable(sources, project => users[project])
            .FindAll(project => !project.MayHavePackages && project.Declared.Error == "");
        foreach (var project in unseen)
        {
            project.MayHavePackages = true;
            project.RestoredImports = RestoredImports.Read(project.Declared);
        }

        var restored = unseen.FindAll(project => project.IsRestored);
        Evaluate(restored, withPackages: true);
        Evaluate(ApplySolutions(restored), withPackages: true);
    }

    private void Evaluate(List<DotNetProject> projects, bool withPackages)
    {
        foreach (var group in projects.Where(project => project.Sdk is not null).GroupBy(project => project.Sdk!))
        {
            var queries = group
                .Select(project => new EvaluationQuery(
                    project.Evaluation.Project,
                    project.Globals.ForBuild(run.Properties),
                    withPackages
                ))
                .ToList();
            var answers = evaluations.Of(queries, group.Key, _sdks.WorkerFor(group.Key));
            foreach (var project in group)
            {
                var answer = answers[project.Evaluation.Project];
                project.Evaluation = answer.Evaluation;
                if (withPackages)
                    continue;

                project.Declared = answer.Evaluation;
                project.DeclaredKey = answer.Key;
            }
        }
    }

    private void LinkReferences()
    {
        foreach (var project in _projects.Values)
            LinkReferences(project);
    }

    private void LinkReferences(DotNetProject project)
    {
        project.References.Clear();
        foreach (var path in project.ReferencedPaths)
        {
            var properties = project.Evaluation.References.GetValueOrDefault(path, "");
            if (_projects.TryGetValue(ManifestAt(path), out var referenced))
                project.References.Add((referenced, properties.Split(';', StringSplitOptions.RemoveEmptyEntries)));
        }
    }

    private void LinkBuildDependencies()
    {
        foreach (var project in _projects.Values)
        {
            var named = run.Solutions.DependenciesOf(project.Evaluation.Project).Select(ManifestAt);
            foreach (var other in named.Select(_projects.GetValueOrDefault).OfType<DotNetProject>())
            {
                // MSBuild refuses such a solution, but each of its projects can be built alone.
                if (Graphs.Reachable([other], next => next.Prerequisites).Contains(project))
                {
                    run.Checkout.Notices.Warn(
                        $"a solution builds {project.FileName} after {other.FileName}, which needs it first. pando leaves that dependency out; remove it from the solution."
                    );
                }
                else
                {
                    project.BuildDependencies.Add(other);
                }
            }
        }
    }

    /// <summary>MSBuild evaluates a project's references with that project's properties, so it must bring those that they need.</summary>
    private void PassSolutionsUp()
    {
        if (_projects.Values.All(project => project.Globals.FromSolution.Count == 0))
            return;

        var needless = _projects.Values.Where(project => project.Globals.FromSolution.Count == 0);
        foreach (var project in needless.Where(project => !project.ReadsAny(GlobalProperties.SolutionNames)).ToList())
        {
            if (project.WithReferences().Find(below => below.Globals.FromSolution.Count > 0) is { } needy)
                project.Globals = project.Globals with { FromSolution = needy.Globals.FromSolution };
        }
    }

    /// <summary>Under the properties of another response file, a project's references may have other edges and files.</summary>
    private void AddVariants()
    {
        if (_projects.Values.DistinctBy(project => project.Globals.Response).Count() < 2)
            return;

        var variants = new Dictionary<(ResponseFile, DotNetProject), DotNetProject>();
        foreach (var project in _projects.Values)
        {
            var response = project.Globals.Response;
            DotNetProject VariantOf(DotNetProject below)
            {
                if (below.Globals.Response.Properties.SequenceEqual(response.Properties))
                    return below;
                if (variants.TryGetValue((response, below), out var known))
                    return known;

                var variant = Create(below.Manifest, below.Globals with { Response = response });
                Evaluate([variant], withPackages: false);
                LinkReferences(variant);
                return variants[(response, below)] = variant;
            }

            var reached = Graphs.Reachable([project], next =>
                next.References.Select(reference => VariantOf(reference.Project))
            );
            project.Variants.AddRange(reached.Where(other => other != _projects[other.Manifest]));
        }
    }
}
