using System.Collections.Concurrent;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Engine.Workspaces;

/// <summary>Applies the selectors that the config writes.</summary>
internal sealed class Selectors(Workspace workspace)
{
    private readonly ConcurrentDictionary<ConfigNode, HashSet<Project>> _selected = new(
        ReferenceEqualityComparer.Instance
    );

    private ConfigNode? Named => workspace.Settings.Selectors;

    /// <exception cref="UsageException">There is no such selector.</exception>
    public IReadOnlySet<Project> Called(string name) =>
        Named?[name] is { } selector ? Of(selector) : throw new UsageException(Unknown(name));

    /// <param name="selector">A selector, or the name of one, or of a project.</param>
    /// <param name="mayBeMissing">Whether a name that no project has is let through.</param>
    /// <exception cref="UsageException">A name in it is unknown.</exception>
    public IReadOnlySet<Project> Of(ConfigNode selector, bool mayBeMissing = false) => _selected.GetOrAdd(selector, _ =>
        {
            var node = selector;
            for (var hops = 0; node.Text is { } name && Named?[name] is { } meant; hops++)
            {
                node =
                    hops <= Named.Entries.Count()
                        ? meant
                        : throw selector.Place.Error($"the selector '{selector.Text}' leads back to itself.");
            }
            if (node.Text is { } text and not "all")
            {
                return
                    workspace.Matching(text) is var projects
                    && (projects.Count > 0 || workspace.Checkout.Sparse.IsNarrowed)
                    ? [.. projects]
                    : throw node.Place.Error(Unknown(text));
            }
            if (node is not ListNode && new ProjectSelector(node) is var map)
                return [.. workspace.Projects.Where(project => map.Matches(project.Name, project.Tags, project.Kind))];

            return
            [
                .. node.Items.SelectMany(name =>
                    workspace.Matching(name.Text!) is var found
                    && (
                        found.Count > 0
                        || mayBeMissing
                        || workspace.Checkout.Sparse.IsNarrowed
                        || Wildcard.Has(name.Text)
                    )
                        ? found
                        : throw name.Place.Error(workspace.Unknown(name.Text!))
                ),
            ];
        });

    private string Unknown(string name) =>
        $"there is no selector '{name}' under settings.selectors.{Suggestions.Suggest(name, Named?.Entries.Select(entry => entry.Key) ?? [])}";
}
