using Pando.Config.Syntax;
using Pando.Engine.Workspaces;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Features.Rules;

internal enum RuleStatus
{
    Ok,
    Error,
    Warn,
    Skip,
}

/// <summary>A file, and a line of it if one is known.</summary>
internal sealed record FileLocation(WorkspacePath File, int? Line = null)
{
    public override string ToString() => Line is null ? File.Value : $"{File}:{Line}";
}

/// <summary>What a rule says of one project, or with none of the workspace.</summary>
internal sealed record Finding(Project? Project, RuleStatus Status, string Message, FileLocation? Spot = null)
{
    /// <summary>What is wrong, in words that stay the same while lines move and paths change. A baseline knows a violation by them.</summary>
    public string Subject
    {
        get => field ?? Message;
        init;
    }

    /// <summary>The dependency whose edge is at fault, if one is.</summary>
    public Project? Edge { get; init; }

    /// <summary>Whether nothing could be judged. No baseline and no <c>allowFailure</c> excuses that.</summary>
    public bool IsBreakdown { get; init; }

    /// <summary>Whether a baseline has it, and it is a warning for that reason.</summary>
    public bool IsKnown { get; init; }
}

/// <summary>What a rule is given.</summary>
/// <param name="Workspace">All the projects.</param>
/// <param name="Options">Its own settings, checked.</param>
/// <param name="Scope">The projects that <c>only</c> and <c>ignore</c> leave it, whatever the command line selects.</param>
/// <param name="Places">Finds where things are declared.</param>
internal sealed record RuleContext(
    Workspace Workspace,
    ConfigNode Options,
    IReadOnlyList<Project> Scope,
    DeclarationFinder Places
);

internal abstract class Rule
{
    /// <summary>The projects that must be built before it can judge these.</summary>
    public virtual IEnumerable<Project> MustBeBuilt(IEnumerable<Project> judged) => [];

    /// <summary>Does what comes before any rule or task runs.</summary>
    /// <exception cref="UsageException">Its options are wrong.</exception>
    public virtual void Prepare(CancellationToken cancellation) { }

    /// <param name="judged">The projects to judge.</param>
    /// <param name="unbuilt">Those that had to be built, and could not be.</param>
    /// <param name="cancellation">Ends a custom rule.</param>
    public abstract IEnumerable<Finding> Judge(
        IReadOnlyList<Project> judged,
        IReadOnlySet<Project> unbuilt,
        CancellationToken cancellation
    );
}

/// <summary>A built-in rule. It judges one project at a time, and passes each that it finds nothing in.</summary>
internal abstract class ProjectRule(RuleContext context) : Rule
{
    protected Workspace Workspace => context.Workspace;

    protected ConfigNode Options => context.Options;

    protected IReadOnlyList<Project> Scope => context.Scope;

    protected DeclarationFinder Places => context.Places;

    protected IReadOnlySet<Project> Unbuilt { get; private set; } = null!;

    public sealed override IEnumerable<Finding> Judge(
        IReadOnlyList<Project> judged,
        IReadOnlySet<Project> unbuilt,
        CancellationToken cancellation
    )
    {
        Unbuilt = unbuilt;
        return judged.SelectMany(project =>
            project.Discovered.Problem is null
                ? Judge(project).DefaultIfEmpty(new(project, RuleStatus.Ok, ""))
                : JudgeUnreadable(project)
        );
    }

    protected abstract IEnumerable<Finding> Judge(Project project);

    protected virtual IEnumerable<Finding> JudgeUnreadable(Project project) =>
        [
            new(
                project,
                RuleStatus.Error,
                "its manifest cannot be read, so it cannot be judged",
                DeclarationFinder.Of(project)
            )
            {
                IsBreakdown = true,
            },
        ];

    protected static Finding Violation(Project project, string subject, string message, FileLocation? spot) =>
        new(project, RuleStatus.Error, message, spot) { Subject = subject };

    /// <summary>A violation along some edges, which is put down to the first.</summary>
    protected Finding Violation(List<Project> path, string subject, string message) =>
        Violation(path[0], subject, $"{string.Join(" → ", path)}: {message}", Places.OfEdge(path[0], path[1])) with
        {
            Edge = path[1],
        };

    /// <summary>Whether any pattern of an option matches the text.</summary>
    protected static bool AnyMatches(IEnumerable<string> patterns, string text) =>
        patterns.SelectMany(Wildcard.ExpandBraces).Any(pattern => Wildcard.Matches(pattern, text, Wildcards.Simple));

    /// <summary>Whether a pattern names one of a project's dependencies, in any way that its ecosystem lets that be spelt.</summary>
    protected bool Names(string pattern, Project project, string name) =>
        Places.DialectOf(project) is var dialect && AnyMatches([dialect.Name(pattern)], dialect.Name(name));

    protected bool Names(string pattern, Project dependency) =>
        Names(pattern, dependency, dependency.Name) || Names(pattern, dependency, dependency.Discovered.Name);
}

/// <summary>A built-in rule's name, the shape of its options, and how to make it.</summary>
internal sealed record RuleKind(string Name, string Summary, RecordShape Options, Func<RuleContext, Rule> Create);
