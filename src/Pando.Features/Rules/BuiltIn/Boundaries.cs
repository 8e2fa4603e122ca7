using Pando.Config;
using Pando.Config.Syntax;
using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class Boundaries(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "boundaries",
        "A project with a tag depends only on projects with allowed tags.",
        new(
            new("tag", ConfigSchema.Name, IsRequired: true),
            new("allowed", new ListShape(ConfigSchema.Name)),
            new("forbidden", new ListShape(ConfigSchema.Name)),
            new("transitive", Shape.Flag)
        ),
        context => new Boundaries(context)
    );

    private string Tag => Options["tag"]!.Text!;

    /// <summary>The projects that may not be depended on, each with the reason.</summary>
    private Dictionary<Project, string> Barred =>
        field ??= Workspace
            .Projects.Select(project => (Project: project, Why: WhyBarred(project)))
            .Where(pair => pair.Why is not null)
            .ToDictionary(pair => pair.Project, pair => pair.Why!);

    /// <summary>Those that lead to one. No walk need enter any other.</summary>
    private HashSet<Project> Tainted => field ??= [.. Graphs.Reachable(Barred.Keys, project => project.Dependents)];

    public override void Prepare(CancellationToken cancellation)
    {
        var tags = Workspace.Projects.SelectMany(project => project.Tags).Distinct().ToList();
        if (!tags.Exists(tag => AnyMatches([Tag], tag)) && !Workspace.Checkout.Sparse.IsNarrowed)
        {
            Workspace.Checkout.Notices.Warn(
                $"{Options["tag"]!.Place}: no project has the tag {Tag}, so this rule judges nothing.{Suggestions.Suggest(Tag, tags)}"
            );
        }
    }

    protected override IEnumerable<Finding> Judge(Project project)
    {
        if (!Tainted.Contains(project) || !project.Tags.Any(tag => AnyMatches([Tag], tag)))
            return [];
        var isTransitive = Options["transitive"]?.Flag == true;
        var routes = new DependencyPaths(project, next =>
            next == project || isTransitive ? next.Dependencies.FindAll(Tainted.Contains) : []
        );
        return routes
            .Reached.Where(other => other != project && Barred.ContainsKey(other))
            .Select(other => Violation(routes.To(other), $"{Tag} to {other}", Barred[other]));
    }

    private string? WhyBarred(Project project)
    {
        var (allowed, forbidden) = (Options["allowed"]?.Texts ?? ["*"], Options["forbidden"]?.Texts ?? []);
        return forbidden.Contains("*") || allowed.Length == 0 ? $"{Tag} may depend on no project"
            : project.Tags.FirstOrDefault(tag => AnyMatches(forbidden, tag)) is { } bad
                ? $"{project} has the tag {bad}, which is forbidden for {Tag}"
            : allowed.Contains("*") || project.Tags.Any(tag => AnyMatches(allowed, tag)) ? null
            : $"{project} has none of the tags that {Tag} may depend on ({string.Join(", ", allowed)})";
    }
}
