using Pando.Engine.Workspaces;
using Pando.Features.Rules;
using Pando.Model.Projects;

namespace Pando.Features.Tests.Rules;

/// <summary>Runs the rules of a <see cref="FakeRepo"/>.</summary>
internal static class RuleRepo
{
    /// <summary>Changes what the ecosystem says about one project.</summary>
    public static FakeRepo Describe(this FakeRepo repo, string name, Func<DiscoveredProject, DiscoveredProject> change)
    {
        var earlier = repo.Adjust;
        repo.Adjust = project => project.Name == name ? change(earlier(project)) : earlier(project);
        return repo;
    }

    public static FakeRepo Tag(this FakeRepo repo, string name, params string[] tags) =>
        repo.Describe(name, project => project with { Tags = tags });

    public static FakeRepo AddPackage(this FakeRepo repo, string name, string package, string version) =>
        repo.Describe(name, project => project with { Packages = [new PackageReference(package, version)] });

    /// <summary>Evaluates the rules for the named projects, or for all if none is named.</summary>
    public static RuleRun Evaluate(Workspace workspace, params string[] projectNames)
    {
        var selected = workspace.Projects.Where(project => projectNames is [] || projectNames.Contains(project.Name));
        var outcomes = RuleSet.Read(workspace, []).Evaluate(selected.ToHashSet(), new HashSet<Project>(), default);
        return new RuleRun(workspace, outcomes, isEveryRule: true);
    }

    /// <summary>Every finding other than a pass, as <c>Status project: message</c>.</summary>
    /// <param name="repo">The workspace.</param>
    /// <param name="rules">The items of the <c>rules</c> list, in YAML's flow style.</param>
    public static string[] FindProblems(this FakeRepo repo, string rules)
    {
        using var workspace = repo.Configure($"rules: [{rules}]").Open();
        return Evaluate(workspace)
            .Outcomes.SelectMany(outcome => outcome.Findings)
            .Where(finding => finding.Status != RuleStatus.Ok)
            .Select(finding => $"{finding.Status} {finding.Project}: {finding.Message}")
            .ToArray();
    }
}
