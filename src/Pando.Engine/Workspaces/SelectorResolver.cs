using System.Collections.Concurrent;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>
/// Finds the projects that a selector in the config stands for. A selector is the name of another selector, a project's
/// name or a glob, a list of those, a map of conditions, or <c>all</c>.
/// </summary>
internal sealed class SelectorResolver(Workspace workspace)
{
    private readonly ConcurrentDictionary<ConfigNode, HashSet<Project>> _resolved = new(
        ReferenceEqualityComparer.Instance
    );

    /// <summary>The map under <c>settings.selectors</c>.</summary>
    private ConfigNode? NamedSelectors => workspace.Settings.Selectors;

    /// <summary>In a sparse checkout, an unknown name may belong to a project that is left out.</summary>
    private bool MayLackProjects => workspace.Checkout.Sparse.IsSparse;

    /// <summary>Resolves a selector that is defined under <c>settings.selectors</c>.</summary>
    /// <exception cref="UsageException">There is no such selector.</exception>
    public IReadOnlySet<Project> ResolveNamed(string name)
    {
        var selector = NamedSelectors?[name] ?? throw new UsageException(DescribeUnknownSelector(name));
        return Resolve(selector);
    }

    /// <summary>Finds the projects that a selector stands for.</summary>
    /// <param name="selector">A selector, or the name of one, or the name of a project.</param>
    /// <param name="mayBeMissing">Whether a list may hold a name that no project has.</param>
    /// <exception cref="UsageException">A name in it is unknown.</exception>
    public IReadOnlySet<Project> Resolve(ConfigNode selector, bool mayBeMissing = false) =>
        _resolved.GetOrAdd(selector, _ => SelectProjects(FollowNames(selector), mayBeMissing));

    /// <summary>Replaces the name of a selector with its definition, as many times as needed.</summary>
    private ConfigNode FollowNames(ConfigNode selector)
    {
        var current = selector;
        var steps = 0;
        while (current.Text is { } name && NamedSelectors?[name] is { } definition)
        {
            // More steps than there are named selectors can only mean a cycle.
            if (steps > NamedSelectors.Entries.Count())
                throw selector.Location.CreateError($"the selector '{selector.Text}' leads back to itself.");

            current = definition;
            steps++;
        }

        return current;
    }

    private HashSet<Project> SelectProjects(ConfigNode selector, bool mayBeMissing)
    {
        if (selector.Text is not (null or "all"))
            return SelectByName(selector);
        if (selector is ListNode)
            return SelectByList(selector, mayBeMissing);

        // The word "all" has no conditions, so it matches every project.
        var conditions = new ProjectSelector(selector);
        return [.. workspace.Projects.Where(project => conditions.Matches(project.Name, project.Tags, project.Kind))];
    }

    private HashSet<Project> SelectByName(ConfigNode name)
    {
        var projects = workspace.FindMatching(name.Text!);
        if (projects.Count == 0 && !MayLackProjects)
            throw name.Location.CreateError(DescribeUnknownSelector(name.Text!));

        return [.. projects];
    }

    private HashSet<Project> SelectByList(ConfigNode list, bool mayBeMissing)
    {
        var selected = new HashSet<Project>();
        foreach (var name in list.Items)
        {
            var projects = workspace.FindMatching(name.Text!);
            if (projects.Count == 0 && !mayBeMissing && !MayLackProjects && !Wildcard.HasWildcard(name.Text))
                throw name.Location.CreateError(workspace.DescribeUnknownProject(name.Text!));

            selected.UnionWith(projects);
        }

        return selected;
    }

    private string DescribeUnknownSelector(string name)
    {
        var knownNames = NamedSelectors?.Entries.Select(entry => entry.Key) ?? [];
        return $"there is no selector '{name}' under settings.selectors.{Suggestions.Suggest(name, knownNames)}";
    }
}
