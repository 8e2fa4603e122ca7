using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>Reports each tag that matches none of the allowed patterns.</summary>
internal sealed class AllowedTags(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "allowed-tags",
        "Every tag is one of a list.",
        new RecordShape(new KeyShape("allowed", new ListShape(ConfigSchema.Name), IsRequired: true)),
        context => new AllowedTags(context)
    );

    private string[] AllowedPatterns => field ??= Options["allowed"]!.Texts;

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        foreach (var tag in project.Tags)
        {
            if (MatchesAny(AllowedPatterns, tag))
                continue;

            var message = $"the tag {tag} is not allowed.{Suggestions.Suggest(tag, AllowedPatterns)}";
            yield return CreateViolation(project, subject: tag, message, Declarations.LocateTag(project, tag));
        }
    }
}
