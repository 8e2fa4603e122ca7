using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class RequiredDependencies(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "required-dependencies",
        "Every project depends on certain packages or projects.",
        new(new KeyShape("names", new ListShape(ConfigSchema.Name, MayBeEmpty: false), IsRequired: true)),
        context => new RequiredDependencies(context)
    );

    /// <summary>A project that is required by its name need not depend on itself.</summary>
    protected override IEnumerable<Finding> Judge(Project project) =>
        Options["names"]!
            .Texts.Where(name =>
                name != project.Name
                && !project.Dependencies.Exists(other => Names(name, other))
                && !project.Discovered.Packages.Any(package => Names(name, project, package.Name))
            )
            .Select(name => Violation(project, name, $"it must depend on {name}", DeclarationFinder.Of(project)));
}
