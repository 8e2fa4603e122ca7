using Pando.Engine.Workspaces;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules;

/// <summary>
/// The rules of a workspace, in the order of the config. To run them, call <see cref="Prepare"/>, build the projects
/// that <see cref="GetProjectsToBuild"/> gives, and call <see cref="Evaluate"/>.
/// </summary>
internal sealed class RuleSet
{
    private readonly Workspace _workspace;

    private RuleSet(Workspace workspace, IReadOnlyList<RuleEntry> entries)
    {
        _workspace = workspace;
        Entries = entries;
    }

    public IReadOnlyList<RuleEntry> Entries { get; }

    /// <summary>Reads the rules from the config.</summary>
    /// <param name="workspace">The workspace.</param>
    /// <param name="requestedNames">The ids, names or numbers of the only rules to run. Empty means all.</param>
    /// <exception cref="UsageException">A rule, an option, a project or a requested name is unknown.</exception>
    public static RuleSet Read(Workspace workspace, IReadOnlyList<string> requestedNames)
    {
        var entries = new RuleEntryReader(workspace).ReadAll();
        if (requestedNames.Count == 0)
            return new RuleSet(workspace, entries);

        var requested = requestedNames.SelectMany(name => FindEntries(entries, name));
        return new RuleSet(workspace, [.. entries.Intersect(requested)]);
    }

    /// <summary>The projects that must be built before the rules can be evaluated for the selected ones.</summary>
    public List<Project> GetProjectsToBuild(IReadOnlySet<Project> selected)
    {
        var projects = Entries.SelectMany(entry => entry.Rule.GetProjectsToBuild(entry.Scope.Where(selected.Contains)));
        return [.. projects.Distinct()];
    }

    /// <exception cref="UsageException">A custom rule's options do not meet its schema.</exception>
    public void Prepare(CancellationToken cancellation)
    {
        foreach (var entry in Entries)
            entry.Rule.Prepare(cancellation);
    }

    /// <summary>Prepares the rules, and evaluates only those that need no project to be built.</summary>
    public List<RuleOutcome> EvaluateWithoutBuilding(IReadOnlySet<Project> selected)
    {
        Prepare(CancellationToken.None);

        var noFailedBuilds = new HashSet<Project>();
        var entries = Entries.Where(entry => !entry.Rule.GetProjectsToBuild(selected).Any());
        return [.. entries.Select(entry => EvaluateEntry(entry, selected, noFailedBuilds, CancellationToken.None))];
    }

    /// <summary>Evaluates every rule. Call <see cref="Prepare"/> first.</summary>
    public List<RuleOutcome> Evaluate(
        IReadOnlySet<Project> selected,
        IReadOnlySet<Project> failedBuilds,
        CancellationToken cancellation
    ) => [.. Entries.Select(entry => EvaluateEntry(entry, selected, failedBuilds, cancellation))];

    /// <summary>
    /// The entries that a name on the command line means: those that reports call so or, if there are none, those with
    /// that <c>use</c> value or that number in the list, such as <c>#2</c>.
    /// </summary>
    private static List<RuleEntry> FindEntries(List<RuleEntry> entries, string name)
    {
        var byName = entries.FindAll(entry => entry.Name == name);
        if (byName.Count > 0)
            return byName;

        var number = name.TrimStart('#');
        var byUseOrNumber = entries.FindAll(entry => entry.Use == name || $"{entry.Number}" == number);
        if (byUseOrNumber.Count > 0)
            return byUseOrNumber;

        var suggestion = Suggestions.Suggest(name, entries.Select(entry => entry.Name));
        throw new UsageException(
            $"there is no rule '{name}' here.{suggestion} 'pando rules --verbose' shows them all."
        );
    }

    private RuleOutcome EvaluateEntry(
        RuleEntry entry,
        IReadOnlySet<Project> selected,
        IReadOnlySet<Project> failedBuilds,
        CancellationToken cancellation
    )
    {
        using var measurement = _workspace.Checkout.Timeline.Measure($"rule {entry.Name}");
        var projects = entry.Scope.Where(selected.Contains).ToList();

        var findings = new List<Finding>();
        foreach (var finding in entry.Rule.Evaluate(projects, failedBuilds, cancellation))
        {
            var isViolation = finding is { Status: RuleStatus.Error, IsEvaluationError: false };
            if (isViolation && AllowsFailure(entry, finding.Project))
                findings.Add(finding with { Status = RuleStatus.Warn });
            else
                findings.Add(finding);
        }

        return new RuleOutcome(entry, projects, findings);
    }

    /// <summary><c>allowFailure</c> is true, false, or a selector of the projects that may fail.</summary>
    private bool AllowsFailure(RuleEntry entry, Project? project)
    {
        if (entry.Node["allowFailure"] is not { } allowFailure)
            return false;
        if (allowFailure.Boolean is { } isAllowed)
            return isAllowed;

        return project is not null && _workspace.Selectors.Resolve(allowFailure).Contains(project);
    }
}
