using Pando.Config;
using Pando.Config.Syntax;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class Layers : ProjectRule
{
    public static readonly RuleKind Kind = new(
        "layers",
        "No dependency points to a higher layer.",
        new(new KeyShape("order", new ListShape(ConfigSchema.Name, MayBeEmpty: false), IsRequired: true)),
        context => new Layers(context)
    );

    private readonly string[] _order;
    private readonly Dictionary<Project, int[]> _layers;

    private Layers(RuleContext context)
        : base(context)
    {
        _order = Options["order"]!.Texts;
        if (
            Options["order"]!.Items.Where((tag, i) => Array.IndexOf(_order, tag.Text) < i).FirstOrDefault() is { } again
        )
        {
            throw again.Place.Error($"'{again.Text}' is in the order twice. Keep one.");
        }
        _layers = Workspace.Projects.ToDictionary(
            project => project,
            project =>
                _order
                    .Index()
                    .Where(layer => project.Tags.Any(tag => AnyMatches([layer.Item], tag)))
                    .Select(layer => layer.Index)
                    .ToArray()
        );
    }

    /// <summary>A project in no layer is looked through, so that it cannot carry an edge upwards. One in several must keep to each.</summary>
    protected override IEnumerable<Finding> Judge(Project project)
    {
        if (_layers[project] is not [.., > 0 and var own])
            return [];
        var routes = new DependencyPaths(project, next =>
            next == project || _layers[next].Length == 0 ? next.Dependencies : []
        );
        return routes
            .Reached.Where(other => other != project && _layers[other] is [var layer, ..] && layer < own)
            .Select(other =>
                Violation(
                    routes.To(other),
                    other.Name,
                    $"this points up, from {_order[own]} to {_order[_layers[other][0]]}"
                )
            );
    }
}
