using Pando.Engine.Changes;
using Pando.Engine.Selection;
using Pando.Model.Tasks;
using Pando.Platform;

namespace Pando.Features.Checks;

/// <summary>The flags that choose among checks.</summary>
/// <param name="Only">The only names to run, if any.</param>
/// <param name="Except">Names not to run.</param>
/// <param name="Fixes">Whether a check that has a fix runs that.</param>
/// <param name="Earlier">The last run, if only its failures are to run again.</param>
internal sealed record CheckOptions(
    IReadOnlyList<string> Only,
    IReadOnlyList<string> Except,
    bool Fixes,
    CheckManifest? Earlier
)
{
    /// <summary>A tool that also does another check's work, as analyzers do a linter's, is not left out for that one's sake.</summary>
    public bool Keeps(Check check) =>
        (Only.Count == 0 || Only.Any(check.GoesBy))
        && !Except.Any(name => name == check.Name || (check.GoesBy(name) && !CheckNames.BuiltIn.Contains(name)));
}

/// <summary>Works out which checks a command line asks for.</summary>
internal sealed class CheckSelection(CheckCatalog catalogue, CheckEdges edges, CheckTasks tasks, CheckOptions choice)
{
    /// <exception cref="UsageException">A name or a selection flag is unknown.</exception>
    public List<Check> Select(ProjectFilter filter, SelectionCriteria criteria, Func<ChangeImpact> impact)
    {
        foreach (var name in choice.Only.Concat(choice.Except).Except(catalogue.Names))
        {
            throw new UsageException(
                $"there is no check '{name}'.{Suggestions.Suggest(name, catalogue.Names)} The built-in ones are {string.Join(", ", CheckNames.BuiltIn)}."
            );
        }
        var selected = filter.Select(criteria).ToHashSet();
        var candidates = criteria is { Affected: true, Modified: false }
            ? [.. filter.Select(criteria with { Affected = false })]
            : selected;
        bool IsWanted(Check check) =>
            check.Users.Count == 0
                ? !criteria.ByStatus || IsTouched(check, impact())
                : check.Users.Any(selected.Contains)
                    || (
                        check.Users.Any(candidates.Contains)
                        && !check.IsAbsent
                        && HasOwnInputs(check)
                        && IsTouched(check, impact())
                    );

        var wanted = catalogue.All.Where(choice.Keeps).Where(IsWanted).ToLookup(check => check.Label.Project);
        var dealt = criteria.Partition.Of(
            wanted
                .Where(own =>
                    own.Key is not null && (criteria.Partition.Count == 1 || own.Any(check => !check.IsAbsent))
                )
                .OrderBy(own => own.Key, StringComparer.Ordinal),
            own => own.Key!
        );
        List<Check> checks = [.. criteria.Partition.Number == 1 ? wanted[null] : [], .. dealt.SelectMany(own => own)];
        return choice.Earlier is { } earlier ? Unfinished(checks, earlier) : checks;
    }

    private static bool HasOwnInputs(Check check) =>
        check.Definition.AlsoReads.Count > 0
        || check.Definition.IsForRoot
        || check.Project.Kind == "node"
        || check.Settings is { HasAction: true } or { Inputs: not null };

    /// <summary>A built-in check that projects share is theirs to call for, and its own inputs are only those that it names.</summary>
    private bool IsTouched(Check check, ChangeImpact impact) =>
        check is { Definition.SharedAt: not null, Settings: null or { Inputs: null } }
            ? check.Definition.AlsoReads.Any(impact.Touches)
                || (check.Definition.IsForRoot && impact.Unowned.Any(check.Definition.SharedAt.Value.Holds))
            : impact.Touches(tasks.Plain(check))
                || (
                    check.Task is { Project.IsWorkspace: true } task
                        ? impact.Affects(task)
                        : check.Users.Count == 0 && impact.StatusOf(check.Project) != ProjectStatus.Unaffected
                );

    /// <summary>A check that was left out in silence has no line, and runs again with the one that it waited for.</summary>
    private List<Check> Unfinished(List<Check> checks, CheckManifest earlier)
    {
        var waiting = checks
            .Where(check => earlier[check] is null)
            .SelectMany(check =>
                edges.OnChecks(check).Where(edge => edge.By.DisablesSilently).Select(edge => (edge.On, check))
            )
            .ToLookup(pair => pair.On, pair => pair.check);
        return Graphs.Reachable(
            checks.Where(check =>
                earlier[check] is CheckResult.Fail || (earlier[check] is CheckResult.Skip && !check.IsAbsent)
            ),
            check => waiting[check]
        );
    }
}
