using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class AllowedTags(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "allowed-tags",
        "Every tag is one of a list.",
        new(new KeyShape("allowed", new ListShape(ConfigSchema.Name), IsRequired: true)),
        context => new AllowedTags(context)
    );

    private string[] Allowed => field ??= Options["allowed"]!.Texts;

    protected override IEnumerable<Finding> Judge(Project project) =>
        project
            .Tags.Where(tag => !AnyMatches(Allowed, tag))
            .Select(tag =>
                Violation(
                    project,
                    tag,
                    $"the tag {tag} is not allowed.{Suggestions.Suggest(tag, Allowed)}",
                    Places.OfTag(project, tag)
                )
            );
}
