using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>Restricts, by their tags, the projects that a project with a given tag may depend on.</summary>
internal sealed class Boundaries(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "boundaries",
        "A project with a tag depends only on projects with allowed tags.",
        new RecordShape(
            new KeyShape("tag", ConfigSchema.Name, IsRequired: true),
            new KeyShape("allowed", new ListShape(ConfigSchema.Name)),
            new KeyShape("forbidden", new ListShape(ConfigSchema.Name)),
            new KeyShape("transitive", Shape.Boolean)
        ),
        context => new Boundaries(context)
    );

    /// <summary>The pattern for the tag of the projects that are restricted.</summary>
    private string Tag => Options["tag"]!.Text!;

    /// <summary>The projects that may not be depended on, each with the reason.</summary>
    private Dictionary<Project, string> ForbiddenProjects => field ??= FindForbiddenProjects();

    /// <summary>The forbidden projects and all that depend on them. A search need not enter any other.</summary>
    private HashSet<Project> ProjectsReachingForbidden =>
        field ??= [.. Graphs.FindReachable(ForbiddenProjects.Keys, project => project.Dependents)];

    /// <summary>Warns if no project has the tag. In a sparse checkout, an absent project may have it.</summary>
    public override void Prepare(CancellationToken cancellation)
    {
        var tags = Workspace.Projects.SelectMany(project => project.Tags).Distinct().ToList();
        if (tags.Exists(IsRestrictedTag) || Workspace.Checkout.Sparse.IsSparse)
            return;

        Workspace.Checkout.Notices.Warn(
            $"{Options["tag"]!.Location}: no project has the tag {Tag}, so this rule judges nothing."
                + Suggestions.Suggest(Tag, tags)
        );
    }

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        if (!ProjectsReachingForbidden.Contains(project) || !project.Tags.Any(IsRestrictedTag))
            yield break;

        var isTransitive = Options["transitive"]?.Boolean == true;
        List<Project> GetEdgesToFollow(Project current) =>
            current == project || isTransitive ? current.Dependencies.FindAll(ProjectsReachingForbidden.Contains) : [];

        var paths = new DependencyPaths(project, GetEdgesToFollow);
        foreach (var dependency in paths.Reached)
        {
            if (dependency != project && ForbiddenProjects.TryGetValue(dependency, out var reason))
                yield return CreatePathViolation(paths.GetPathTo(dependency), $"{Tag} to {dependency}", reason);
        }
    }

    private bool IsRestrictedTag(string tag) => MatchesAny([Tag], tag);

    private Dictionary<Project, string> FindForbiddenProjects()
    {
        var reasons = new Dictionary<Project, string>();
        foreach (var project in Workspace.Projects)
        {
            if (ExplainWhyForbidden(project) is { } reason)
                reasons.Add(project, reason);
        }

        return reasons;
    }

    /// <summary>Null if the project may be depended on.</summary>
    private string? ExplainWhyForbidden(Project project)
    {
        var allowed = Options["allowed"]?.Texts ?? ["*"];
        var forbidden = Options["forbidden"]?.Texts ?? [];
        if (forbidden.Contains("*") || allowed.Length == 0)
            return $"{Tag} may depend on no project";

        var forbiddenTag = project.Tags.FirstOrDefault(tag => MatchesAny(forbidden, tag));
        if (forbiddenTag is not null)
            return $"{project} has the tag {forbiddenTag}, which is forbidden for {Tag}";

        if (allowed.Contains("*") || project.Tags.Any(tag => MatchesAny(allowed, tag)))
            return null;

        return $"{project} has none of the tags that {Tag} may depend on ({string.Join(", ", allowed)})";
    }
}
