using Pando.Ecosystems.DotNet.Restoring;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Ecosystems.DotNet.Outputs;

/// <summary>
/// Finds the project references that can be removed without any built assembly losing what it uses. It compares the
/// assemblies that each built project uses, by its metadata, with those that its references make available.
/// </summary>
internal sealed class UnusedReferenceFinder(Checkout checkout, IReadOnlyCollection<DotNetProject> allProjects)
{
    private readonly Dictionary<DotNetProject, BuiltAssembly[]?> _builtAssemblies = [];
    private readonly Dictionary<DotNetProject, RestoredGraph> _graphs = [];
    private readonly Dictionary<DotNetProject, HashSet<string>> _usedAssemblies = [];

    private ILookup<DotNetProject, DotNetProject> Dependents => field ??= IndexDependents();

    /// <summary>
    /// The project's removable references. If it or a dependent is not built, the result is instead one entry without a
    /// manifest, which says so.
    /// </summary>
    public IEnumerable<UnusedReference> Find(DotNetProject project)
    {
        // An Aspire host references projects to start them, and not to use their code.
        if (project.Evaluation.IsTrue("IsAspireHost"))
            return [];

        var references = GetCompileReferences(project);
        if (references.Count == 0)
            return [];
        if (IsBuilt(project) && references.TrueForAll(reference => UsesAssemblyOf(project, reference)))
            return [];

        // References are transitive, so a dependent may rely on one that the project itself does not use.
        var selfAndDependents = Graphs
            .FindReachable([project], current => Dependents[current])
            .FindAll(dependent => dependent.IsInWorkspace);
        if (selfAndDependents.Find(dependent => !IsBuilt(dependent)) is { } unbuilt)
            return [new UnusedReference(null, $"{unbuilt.FileName} has left no assembly to read")];

        return FindRemovable(project, references, dependents: selfAndDependents.Skip(1));
    }

    /// <summary>The references that its code is compiled against. Analyzers, for example, are left out.</summary>
    private static List<DotNetProject> GetCompileReferences(DotNetProject project)
    {
        bool IsForCode(DotNetProject referenced) =>
            !project.Evaluation.BuildOnlyReferences.Contains(
                referenced.Evaluation.Project,
                StringComparer.OrdinalIgnoreCase
            );

        return [.. project.ReferencedProjects.Where(IsForCode)];
    }

    /// <summary>The project's built assembly for each target framework. Null if any is missing.</summary>
    private static BuiltAssembly[]? ReadAssemblies(DotNetProject project)
    {
        var assemblies = project.Evaluation.GetPaths("TargetPath").Select(BuiltAssembly.Read).ToList();
        if (assemblies.Count == 0 || assemblies.Contains(null))
            return null;

        return [.. assemblies.OfType<BuiltAssembly>()];
    }

    private static bool MayBeInSharedFramework(string assemblyName) =>
        assemblyName.StartsWith("Microsoft.", StringComparison.Ordinal)
        || assemblyName.StartsWith("System.Windows", StringComparison.Ordinal)
        || assemblyName.StartsWith("Presentation", StringComparison.Ordinal);

    /// <summary>Tries each reference with the earlier findings gone, so that all can be removed together.</summary>
    private List<UnusedReference> FindRemovable(
        DotNetProject project,
        List<DotNetProject> references,
        IEnumerable<DotNetProject> dependents
    )
    {
        var keptReferences = references.ToList();
        var unusedReferences = new List<UnusedReference>();
        foreach (var reference in references.Where(reference => !UsesAssemblyOf(project, reference)))
        {
            var assembliesLeft = GetGraph(project).GetAvailableAssemblies(keptReferences.Except([reference]));
            if (WouldLoseUsedAssembly(project, assembliesLeft))
                continue;
            if (dependents.Any(dependent => ReliesOnReference(dependent, project, reference)))
                continue;

            keptReferences.Remove(reference);
            var reason = $"{RestoredGraph.GetAssemblyName(project)}.dll uses nothing from it";
            unusedReferences.Add(new UnusedReference(reference.Manifest, reason));
        }

        return unusedReferences;
    }

    /// <summary>
    /// Whether the dependent would lose an assembly that it uses, if <c>from</c> stopped referencing <c>to</c>.
    /// </summary>
    private bool ReliesOnReference(DotNetProject dependent, DotNetProject from, DotNetProject to)
    {
        var assembliesLeft = GetGraph(dependent)
            .GetAvailableAssemblies(GetCompileReferences(dependent), removedEdge: new ReferenceEdge(from, to));
        return WouldLoseUsedAssembly(dependent, assembliesLeft);
    }

    private bool WouldLoseUsedAssembly(DotNetProject project, HashSet<string> assembliesLeft) =>
        GetAvailableAssemblies(project)
            .Where(GetUsedAssemblies(project).Contains)
            .Any(assembly => !assembliesLeft.Contains(assembly));

    private bool UsesAssemblyOf(DotNetProject project, DotNetProject referenced) =>
        GetUsedAssemblies(project).Contains(RestoredGraph.GetAssemblyName(referenced));

    private HashSet<string> GetAvailableAssemblies(DotNetProject project) =>
        GetGraph(project).GetAvailableAssemblies(GetCompileReferences(project));

    private bool IsBuilt(DotNetProject project) => GetBuiltAssemblies(project) is not null;

    /// <summary>The names of the assemblies that a built project uses.</summary>
    private HashSet<string> FindUsedAssemblies(DotNetProject project)
    {
        var used = GetBuiltAssemblies(project)!
            .SelectMany(assembly => assembly.References)
            .ToHashSet(StringComparer.OrdinalIgnoreCase);

        // The restore does not list the assemblies of a shared framework, so they are recognised by name.
        if (used.Except(GetAvailableAssemblies(project)).Any(MayBeInSharedFramework))
            used.Add(RestoredGraph.SharedFramework);

        // The use of a constant or of nameof leaves no trace in metadata, so the sources are searched for it.
        var sourceWords = new Lazy<SourceWords>(() => SourceWords.Read(checkout, project));
        foreach (var referenced in Graphs.FindReachable(GetCompileReferences(project), GetCompileReferences))
        {
            var assemblyName = RestoredGraph.GetAssemblyName(referenced);
            if (used.Contains(assemblyName))
                continue;

            var assemblies = GetBuiltAssemblies(referenced) ?? [];
            if (assemblies.SelectMany(assembly => assembly.Types).Any(type => sourceWords.Value.SeemsToUse(type)))
                used.Add(assemblyName);
        }

        return used;
    }

    private ILookup<DotNetProject, DotNetProject> IndexDependents() =>
        allProjects
            .SelectMany(project =>
                GetCompileReferences(project).Select(referenced => (Referenced: referenced, Dependent: project))
            )
            .ToLookup(edge => edge.Referenced, edge => edge.Dependent);

    private RestoredGraph GetGraph(DotNetProject project) => GetOrAdd(_graphs, project, RestoredGraph.Read);

    private BuiltAssembly[]? GetBuiltAssemblies(DotNetProject project) =>
        GetOrAdd(_builtAssemblies, project, ReadAssemblies);

    private HashSet<string> GetUsedAssemblies(DotNetProject project) =>
        GetOrAdd(_usedAssemblies, project, FindUsedAssemblies);

    private static T GetOrAdd<T>(
        Dictionary<DotNetProject, T> cache,
        DotNetProject project,
        Func<DotNetProject, T> create
    )
    {
        if (!cache.TryGetValue(project, out var value))
        {
            value = create(project);
            cache[project] = value;
        }

        return value;
    }
}
