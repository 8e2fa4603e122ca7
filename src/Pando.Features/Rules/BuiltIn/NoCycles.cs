using Pando.Config.Syntax;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>
/// Reports each dependency that is part of a cycle. Development-only dependencies do not count. A component here is a
/// strongly connected one: a group of projects that all lead to each other.
/// </summary>
internal sealed class NoCycles(RuleContext context) : ProjectRule(context)
{
    /// <summary>In a larger component, finding and printing a cycle for each member would take too long.</summary>
    private const int MaxTracedComponentSize = 200;

    public static readonly RuleKind Kind = new(
        "no-cycles",
        "No project depends on itself, by any route.",
        new RecordShape(),
        context => new NoCycles(context)
    );

    /// <summary>The strongly connected component of each project that is in a cycle.</summary>
    private Dictionary<Project, HashSet<Project>> CyclicComponents => field ??= FindCyclicComponents();

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        if (!CyclicComponents.TryGetValue(project, out var component))
            return [];

        // Each edge is a violation of its own, so that a baseline does not cover an edge that is added later.
        return GetDependenciesWithin(component, project)
            .Select(dependency => CreateCycleViolation(component, project, dependency));
    }

    private static List<Project> GetDependenciesWithin(HashSet<Project> component, Project project) =>
        project.NonDevDependencies.FindAll(component.Contains);

    private static List<Project> TraceCycle(HashSet<Project> component, Project project, Project dependency)
    {
        if (dependency == project)
            return [project, project];

        var paths = new DependencyPaths(dependency, member => GetDependenciesWithin(component, member));
        return [project, .. paths.GetPathTo(project)];
    }

    private Finding CreateCycleViolation(HashSet<Project> component, Project project, Project dependency)
    {
        if (component.Count > MaxTracedComponentSize)
        {
            var message = $"they are among {component.Count:N0} projects that depend on each other";
            return CreatePathViolation([project, dependency], subject: dependency.Name, message);
        }

        var cycle = TraceCycle(component, project, dependency);
        return CreatePathViolation(cycle, subject: dependency.Name, "these depend on each other in a circle");
    }

    private Dictionary<Project, HashSet<Project>> FindCyclicComponents()
    {
        var componentsByMember = new Dictionary<Project, HashSet<Project>>();
        foreach (var members in Graphs.FindComponents(Workspace.Projects, project => project.NonDevDependencies))
        {
            var isCyclic = members.Count > 1 || members[0].NonDevDependencies.Contains(members[0]);
            if (!isCyclic)
                continue;

            var component = members.ToHashSet();
            foreach (var member in members)
                componentsByMember.Add(member, component);
        }

        return componentsByMember;
    }
}
