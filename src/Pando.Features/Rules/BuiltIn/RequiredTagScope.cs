using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class RequiredTagScope(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "required-tag-scope",
        "Every project has a tag of one scope.",
        new(new("scope", ConfigSchema.Name, IsRequired: true), new("multiple", Shape.Flag)),
        context => new RequiredTagScope(context)
    );

    protected override IEnumerable<Finding> Judge(Project project)
    {
        var prefix = Options["scope"]!.Text!.TrimEnd(':') + ":";
        return project
            .Tags.Where(tag => tag.Length > prefix.Length && tag.StartsWith(prefix, StringComparison.Ordinal))
            .ToList() switch
        {
            [] =>
            [
                Violation(
                    project,
                    $"no {prefix}",
                    $"it has no tag that starts with {prefix}",
                    DeclarationFinder.Of(project)
                ),
            ],
            [_, var second, ..] tags when Options["multiple"]?.Flag != true =>
            [
                Violation(
                    project,
                    $"several {prefix}",
                    $"it may have one tag that starts with {prefix} and has {string.Join(" and ", tags)}",
                    Places.OfTag(project, second)
                ),
            ],
            _ => [],
        };
    }
}
