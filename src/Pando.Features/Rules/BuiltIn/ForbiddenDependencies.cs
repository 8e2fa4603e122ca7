using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>Reports each direct dependency, on a project or a package, whose name matches a pattern.</summary>
internal sealed class ForbiddenDependencies(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "forbidden-dependencies",
        "No project depends on certain packages or projects.",
        new RecordShape(new KeyShape("names", new ListShape(ConfigSchema.Name, MayBeEmpty: false), IsRequired: true)),
        context => new ForbiddenDependencies(context)
    );

    private string[] ForbiddenPatterns => field ??= Options["names"]!.Texts;

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        foreach (var dependency in project.Dependencies)
        {
            if (!ForbiddenPatterns.Any(pattern => MatchesProject(pattern, dependency)))
                continue;

            var message = $"it must not depend on {dependency}";
            yield return CreatePathViolation([project, dependency], subject: dependency.Name, message);
        }

        var packageNames = project.Discovered.Packages.Select(package => package.Name).Distinct();
        foreach (var name in packageNames)
        {
            if (!ForbiddenPatterns.Any(pattern => MatchesName(pattern, project, name)))
                continue;

            var location = Declarations.LocateDependency(project, name);
            yield return CreateViolation(project, subject: name, $"it must not depend on {name}", location);
        }
    }
}
