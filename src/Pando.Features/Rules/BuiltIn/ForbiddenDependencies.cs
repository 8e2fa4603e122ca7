using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class ForbiddenDependencies(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "forbidden-dependencies",
        "No project depends on certain packages or projects.",
        new(new KeyShape("names", new ListShape(ConfigSchema.Name, MayBeEmpty: false), IsRequired: true)),
        context => new ForbiddenDependencies(context)
    );

    private string[] Forbidden => field ??= Options["names"]!.Texts;

    protected override IEnumerable<Finding> Judge(Project project) =>
        [
            .. project
                .Dependencies.Where(other => Forbidden.Any(pattern => Names(pattern, other)))
                .Select(other => Violation([project, other], other.Name, $"it must not depend on {other}")),
            .. project
                .Discovered.Packages.Select(package => package.Name)
                .Distinct()
                .Where(name => Forbidden.Any(pattern => Names(pattern, project, name)))
                .Select(name =>
                    Violation(project, name, $"it must not depend on {name}", Places.OfDependency(project, name))
                ),
        ];
}
