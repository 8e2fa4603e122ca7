using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>Reports each required package or project that a project does not depend on directly.</summary>
internal sealed class RequiredDependencies(RuleContext context) : ProjectRule(context)
{
    public static readonly RuleKind Kind = new(
        "required-dependencies",
        "Every project depends on certain packages or projects.",
        new RecordShape(new KeyShape("names", new ListShape(ConfigSchema.Name, MayBeEmpty: false), IsRequired: true)),
        context => new RequiredDependencies(context)
    );

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        foreach (var name in Options["names"]!.Texts)
        {
            // A required project need not depend on itself.
            if (name == project.Name || HasDependency(project, name))
                continue;

            var location = DeclarationFinder.LocateProject(project);
            yield return CreateViolation(project, subject: name, $"it must depend on {name}", location);
        }
    }

    private bool HasDependency(Project project, string pattern) =>
        project.Dependencies.Exists(dependency => MatchesProject(pattern, dependency))
        || project.Discovered.Packages.Any(package => MatchesName(pattern, project, package.Name));
}
