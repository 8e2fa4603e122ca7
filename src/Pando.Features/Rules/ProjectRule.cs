using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

/// <summary>
/// The base of every built-in rule. It evaluates one project at a time, and a project with no findings passes.
/// </summary>
internal abstract class ProjectRule(RuleContext context) : Rule
{
    protected Workspace Workspace => context.Workspace;

    protected ConfigNode Options => context.Options;

    /// <summary>All the projects that the rule applies to, even those that this run does not report on.</summary>
    protected IReadOnlyList<Project> Scope => context.Scope;

    protected DeclarationFinder Declarations => context.Declarations;

    /// <summary>
    /// The projects that had to be built first, and did not build.
    /// </summary>
    protected IReadOnlySet<Project> FailedBuilds { get; private set; } = new HashSet<Project>();

    public sealed override IEnumerable<Finding> Evaluate(
        IReadOnlyList<Project> projects,
        IReadOnlySet<Project> failedBuilds,
        CancellationToken cancellation
    )
    {
        FailedBuilds = failedBuilds;
        return projects.SelectMany(EvaluateOrPass);
    }

    /// <summary>Returns the project's violations, or nothing if it passes.</summary>
    protected abstract IEnumerable<Finding> Evaluate(Project project);

    /// <summary>Runs in place of <see cref="Evaluate(Project)"/> if the project's manifest cannot be read.</summary>
    protected virtual IEnumerable<Finding> EvaluateUnreadable(Project project) =>
        [CreateEvaluationError(project, "its manifest cannot be read, so it cannot be judged")];

    /// <summary>
    /// Reports an error. The subject is a short, stable text, such as a package's name, that identifies the violation
    /// in a baseline of tolerated ones.
    /// </summary>
    protected static Finding CreateViolation(Project project, string subject, string message, FileLocation? location) =>
        new(project, RuleStatus.Error, message, location) { Subject = subject };

    /// <summary>Reports a chain of dependencies. The violation belongs to its first project and first edge.</summary>
    protected Finding CreatePathViolation(List<Project> path, string subject, string message)
    {
        var project = path[0];
        var dependency = path[1];
        var location = Declarations.LocateEdge(project, dependency);

        var violation = CreateViolation(project, subject, $"{string.Join(" → ", path)}: {message}", location);
        return violation with { OffendingDependency = dependency };
    }

    /// <summary>Reports that the rule could not judge the project at all.</summary>
    protected static Finding CreateEvaluationError(Project project, string message) =>
        new(project, RuleStatus.Error, message, DeclarationFinder.LocateProject(project)) { IsEvaluationError = true };

    protected static Finding CreateSkip(Project project, string reason) => new(project, RuleStatus.Skip, reason);

    /// <summary>Whether any of the patterns, which may have wildcards and braces, matches the text.</summary>
    protected static bool MatchesAny(IEnumerable<string> patterns, string text) =>
        patterns
            .SelectMany(Wildcard.ExpandBraces)
            .Any(pattern => Wildcard.Matches(pattern, text, WildcardSyntax.Simple));

    /// <summary>Whether a pattern matches a name, in any spelling that the project's ecosystem accepts.</summary>
    protected bool MatchesName(string pattern, Project project, string name)
    {
        var syntax = Declarations.GetSyntax(project);
        return MatchesAny([syntax.NormalizeName(pattern)], syntax.NormalizeName(name));
    }

    /// <summary>Whether a pattern matches the project's name in the workspace, or the name in its manifest.</summary>
    protected bool MatchesProject(string pattern, Project project) =>
        MatchesName(pattern, project, project.Name) || MatchesName(pattern, project, project.Discovered.Name);

    /// <summary>For a rule with an <c>except</c> option: whether one of its patterns matches the project.</summary>
    protected bool IsExempt(Project project)
    {
        var patterns = Options["except"]?.Texts ?? [];
        return patterns.Any(pattern => MatchesProject(pattern, project));
    }

    private IEnumerable<Finding> EvaluateOrPass(Project project)
    {
        if (project.Discovered.LoadError is not null)
            return EvaluateUnreadable(project);

        return Evaluate(project).DefaultIfEmpty(new Finding(project, RuleStatus.Ok, Message: ""));
    }
}
