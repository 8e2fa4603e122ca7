using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>Demands a tag with a given prefix: for the scope <c>team</c>, one such as <c>team:web</c>.</summary>
internal sealed class RequiredTagScope(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "required-tag-scope",
        "Every project has a tag of one scope.",
        new RecordShape(
            new KeyShape("scope", ConfigSchema.Name, IsRequired: true),
            new KeyShape("multiple", Shape.Boolean)
        ),
        context => new RequiredTagScope(context)
    );

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        var prefix = Options["scope"]!.Text!.TrimEnd(':') + ":";
        var tags = project
            .Tags.Where(tag => tag.Length > prefix.Length && tag.StartsWith(prefix, StringComparison.Ordinal))
            .ToList();

        if (tags.Count == 0)
        {
            var message = $"it has no tag that starts with {prefix}";
            var location = DeclarationFinder.LocateProject(project);
            return [CreateViolation(project, subject: $"no {prefix}", message, location)];
        }

        if (tags.Count > 1 && Options["multiple"]?.Boolean != true)
        {
            var message = $"it may have one tag that starts with {prefix} and has {string.Join(" and ", tags)}";
            var location = Declarations.LocateTag(project, tags[1]);
            return [CreateViolation(project, subject: $"several {prefix}", message, location)];
        }

        return [];
    }
}
