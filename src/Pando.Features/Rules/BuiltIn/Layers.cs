using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>Orders tags from the highest layer to the lowest, and reports each dependency that points up.</summary>
internal sealed class Layers : ProjectRule
{
    private const int TopLayer = 0;

    public static readonly RuleKind Kind = new(
        "layers",
        "No dependency points to a higher layer.",
        new RecordShape(new KeyShape("order", new ListShape(ConfigSchema.Name, MayBeEmpty: false), IsRequired: true)),
        context => new Layers(context)
    );

    /// <summary>The tag pattern of each layer. A layer is an index into this, so a lower number is higher up.</summary>
    private readonly string[] _layerTags;

    /// <summary>The layers that each project is in, from the highest to the lowest.</summary>
    private readonly Dictionary<Project, int[]> _layersByProject;

    private Layers(RuleContext context)
        : base(context)
    {
        _layerTags = Options["order"]!.Texts;
        RejectDuplicateLayers();
        _layersByProject = Workspace.Projects.ToDictionary(project => project, FindLayers);
    }

    /// <summary>
    /// A project may be in several layers, and must satisfy each. So the project's lowest layer is compared with the
    /// dependency's highest.
    /// </summary>
    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        if (_layersByProject[project] is not [.., var ownLayer] || ownLayer == TopLayer)
            yield break;

        // The search passes through projects that are in no layer, so that they cannot hide an upward dependency.
        List<Project> GetEdgesToFollow(Project current) =>
            current == project || _layersByProject[current].Length == 0 ? current.Dependencies : [];

        var paths = new DependencyPaths(project, GetEdgesToFollow);
        foreach (var dependency in paths.Reached)
        {
            if (dependency == project || _layersByProject[dependency] is not [var dependencyLayer, ..])
                continue;
            if (dependencyLayer >= ownLayer)
                continue;

            var message = $"this points up, from {_layerTags[ownLayer]} to {_layerTags[dependencyLayer]}";
            yield return CreatePathViolation(paths.GetPathTo(dependency), subject: dependency.Name, message);
        }
    }

    private void RejectDuplicateLayers()
    {
        foreach (var (index, tag) in Options["order"]!.Items.Index())
        {
            var firstIndex = Array.IndexOf(_layerTags, tag.Text);
            if (firstIndex < index)
                throw tag.Location.CreateError($"'{tag.Text}' is in the order twice. Keep one.");
        }
    }

    private int[] FindLayers(Project project)
    {
        bool IsInLayer(int layer) => project.Tags.Any(tag => MatchesAny([_layerTags[layer]], tag));

        return [.. Enumerable.Range(0, _layerTags.Length).Where(IsInLayer)];
    }
}
