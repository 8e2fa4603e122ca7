using Pando.Ecosystems.DotNet.Restoring;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Loading;

/// <summary>
/// Evaluates the projects and all that they reference, each with the global properties that <c>dotnet build</c> would
/// give it. A project is evaluated without its packages, and again with them if a restore has brought any.
/// A project depends on others in two ways: by a reference in its own file, or by a build dependency, which is an order
/// that its solution sets.
/// </summary>
internal sealed class ProjectLoader(DotNetContext dotNet, EvaluationCache evaluations, ManifestIndex manifestIndex)
{
    private readonly WorkspaceRoot _root = dotNet.Checkout.Root;
    private readonly GlobalPropertiesResolver _globals = new(dotNet.Solutions, dotNet.Variables);
    private readonly Dictionary<WorkspacePath, DotNetProject> _projects = [];

    /// <summary>Projects evaluated again under the response file of a project that references them.</summary>
    private readonly Dictionary<(ResponseFile, DotNetProject), DotNetProject> _variants = [];

    /// <summary>Loads these project files and all that they depend on, and saves the evaluation cache.</summary>
    public List<DotNetProject> Load(IEnumerable<WorkspacePath> manifests)
    {
        var pending = manifests.ToList();
        while (pending.Count > 0)
        {
            AddProjects(pending);
            LinkAllReferences();
            pending = FindUnloadedDependencies();

            // Packages come in once all known projects are loaded. They may add references, and so another round.
            if (pending.Count == 0)
            {
                EvaluateRestoredProjects();
                LinkAllReferences();
                pending = FindUnloadedDependencies();
            }
        }

        LinkBuildDependencies();
        GlobalPropertiesResolver.PassSolutionPropertiesToDependents(_projects.Values);
        AddVariants();
        evaluations.Save();
        return [.. _projects.Values];
    }

    /// <summary>Whether it references a package or has a custom target, which may add one as Paket's do.</summary>
    private static bool MayAddPackages(DotNetProject project) =>
        project.Declared.HasFeature(ProjectFeatures.ReferencesPackages) || project.Declared.Targets.Count > 0;

    private List<WorkspacePath> FindUnloadedDependencies() =>
        _projects
            .Values.SelectMany(GetDependencyPaths)
            .Distinct()
            .Select(manifestIndex.Resolve)
            .Distinct()
            .Where(manifest => !_projects.ContainsKey(manifest) && File.Exists(_root.ToAbsolute(manifest)))
            .ToList();

    private IEnumerable<string> GetDependencyPaths(DotNetProject project)
    {
        var buildDependencies = dotNet.Solutions.GetBuildDependencies(project.Evaluation.Project);
        return project.ReferencedPaths.Concat(buildDependencies.Where(manifestIndex.ContainsInAnyCase));
    }

    private void AddProjects(List<WorkspacePath> manifests)
    {
        var projects = manifests.ConvertAll(manifest =>
            CreateProject(manifest, _globals.Resolve(_root.ToAbsolute(manifest)))
        );
        foreach (var project in projects)
        {
            project.IsInWorkspace = manifestIndex.Contains(project.Manifest);
            _projects[project.Manifest] = project;
        }

        EvaluateWithSolutionProperties(projects, withPackages: false);
    }

    /// <summary>Creates a project that is not evaluated yet. If no SDK fits, its evaluation holds that error.</summary>
    private DotNetProject CreateProject(WorkspacePath manifest, GlobalProperties globals)
    {
        var file = _root.ToAbsolute(manifest);
        var folder = Path.GetDirectoryName(file)!;
        try
        {
            var sdk = dotNet.Sdks.FindSdk(folder);

            // This throws if no installed SDK is new enough to evaluate the project.
            dotNet.Sdks.FindWorkerSdk(sdk);
            return new DotNetProject(manifest, new Evaluation(file), sdk, globals)
            {
                GlobalJson = dotNet.Sdks.FindGlobalJson(folder),
            };
        }
        catch (SdkException error)
        {
            return new DotNetProject(manifest, new Evaluation(file) { Error = error.Message }, sdk: null, globals);
        }
    }

    /// <summary>Marks the projects that may have packages, and evaluates the restored ones with theirs.</summary>
    private void EvaluateRestoredProjects()
    {
        var dependents = _projects
            .Values.SelectMany(project =>
                project.References.Select(reference => (Referenced: reference.Project, Dependent: project))
            )
            .ToLookup(edge => edge.Referenced, edge => edge.Dependent);

        // A project also gets the packages of the projects that it references.
        var packageUsers = Graphs.FindReachable(_projects.Values.Where(MayAddPackages), project => dependents[project]);
        var newPackageUsers = packageUsers.FindAll(project => !project.MayHavePackages && !project.Declared.HasError);
        foreach (var project in newPackageUsers)
        {
            project.MayHavePackages = true;
            project.RestoredImportsHash = RestoredImports.ComputeHash(project.Declared);
        }

        var restoredProjects = newPackageUsers.FindAll(project => project.HasPackageImports);
        EvaluateWithSolutionProperties(restoredProjects, withPackages: true);
    }

    /// <summary>
    /// Only an evaluation shows that a project reads a property such as <c>SolutionDir</c>, so such a project is
    /// evaluated a second time, with the solution's properties.
    /// </summary>
    private void EvaluateWithSolutionProperties(List<DotNetProject> projects, bool withPackages)
    {
        Evaluate(projects, withPackages);
        var changedProjects = _globals.AddSolutionProperties(projects);
        Evaluate(changedProjects, withPackages);
    }

    private void Evaluate(List<DotNetProject> projects, bool withPackages)
    {
        EvaluationQuery CreateQuery(DotNetProject project) =>
            new(project.Evaluation.Project, project.Globals.GetForBuild(dotNet.Properties), withPackages);

        var projectsBySdk = projects.Where(project => project.Sdk is not null).GroupBy(project => project.Sdk!);
        foreach (var group in projectsBySdk)
        {
            var sdk = group.Key;
            var queries = group.Select(CreateQuery).ToList();
            var results = evaluations.Evaluate(queries, sdk, dotNet.Sdks.FindWorkerSdk(sdk));
            foreach (var project in group)
            {
                var result = results[project.Evaluation.Project];
                project.Evaluation = result.Evaluation;

                // Declared always stays the evaluation without packages, so that a restore does not change it.
                if (!withPackages)
                {
                    project.Declared = result.Evaluation;
                    project.DeclaredKey = result.Key;
                }
            }
        }
    }

    private void LinkAllReferences()
    {
        foreach (var project in _projects.Values)
            LinkReferences(project);
    }

    private void LinkReferences(DotNetProject project)
    {
        project.References.Clear();
        foreach (var path in project.ReferencedPaths)
        {
            if (!_projects.TryGetValue(manifestIndex.Resolve(path), out var referenced))
                continue;

            // The list says how the reference builds its project, as in "Configuration=Release;-RuntimeIdentifier".
            var changeList = project.Evaluation.References.GetValueOrDefault(path, "");
            var buildChanges = changeList.Split(';', StringSplitOptions.RemoveEmptyEntries);
            project.References.Add(new ProjectReference(referenced, buildChanges));
        }
    }

    private void LinkBuildDependencies()
    {
        foreach (var project in _projects.Values)
        {
            foreach (var path in dotNet.Solutions.GetBuildDependencies(project.Evaluation.Project))
            {
                if (_projects.TryGetValue(manifestIndex.Resolve(path), out var dependency))
                    AddBuildDependency(project, dependency);
            }
        }
    }

    private void AddBuildDependency(DotNetProject project, DotNetProject dependency)
    {
        var wouldCloseCycle = DotNetProject.IncludePrerequisites([dependency]).Contains(project);
        if (!wouldCloseCycle)
        {
            project.BuildDependencies.Add(dependency);
            return;
        }

        // MSBuild refuses such a solution, but each of its projects can still be built alone.
        dotNet.Checkout.Notices.Warn(
            $"a solution builds {project.FileName} after {dependency.FileName}, which needs it first. "
                + "pando leaves that dependency out; remove it from the solution."
        );
    }

    /// <summary>
    /// A build evaluates a project's references under that project's response file. If their own response file sets
    /// other properties, they may have other references and files there. See <see cref="DotNetProject.Variants"/>.
    /// </summary>
    private void AddVariants()
    {
        var responseFileCount = _projects.Values.DistinctBy(project => project.Globals.ResponseFile).Count();
        if (responseFileCount < 2)
            return;

        foreach (var project in _projects.Values)
        {
            var responseFile = project.Globals.ResponseFile;
            var projectsInBuild = Graphs.FindReachable([project], current =>
                current.ReferencedProjects.Select(referenced => GetOrCreateVariant(referenced, responseFile))
            );
            project.Variants.AddRange(projectsInBuild.Where(IsVariant));
        }
    }

    /// <summary>Whether this is a copy made for another response file, and not the loaded project itself.</summary>
    private bool IsVariant(DotNetProject project) => project != _projects[project.Manifest];

    /// <summary>The project under another response file. It is the project itself if the properties match.</summary>
    private DotNetProject GetOrCreateVariant(DotNetProject project, ResponseFile responseFile)
    {
        if (project.Globals.ResponseFile.Properties.SequenceEqual(responseFile.Properties))
            return project;
        if (_variants.TryGetValue((responseFile, project), out var cached))
            return cached;

        var variant = CreateProject(project.Manifest, project.Globals with { ResponseFile = responseFile });
        Evaluate([variant], withPackages: false);
        LinkReferences(variant);
        _variants[(responseFile, project)] = variant;
        return variant;
    }
}
