using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

internal sealed class DependencyVersions(RuleContext context) : ProjectRule(context)
{
    private const int MostNamed = 3;

    public static readonly RuleKind Kind = new(
        "dependency-versions",
        "Each package has one version.",
        new(new KeyShape("packages", new MapShape(ConfigSchema.Name))),
        context => new DependencyVersions(context)
    );

    private readonly Dictionary<(string Kind, string Version), string> _normal = [];

    /// <summary>Each package's users, by version, the most common first.</summary>
    private Dictionary<(string Kind, string Name), List<List<(Project Project, string Version)>>> Uses =>
        field ??= Scope
            .SelectMany(project =>
                Installed(project)
                    .Where(package => VersionOf(package) is not null)
                    .Select(package => (Project: project, Package: package))
            )
            .GroupBy(
                use => (use.Project.Kind, Places.DialectOf(use.Project).Name(use.Package.Name)),
                use => (use.Project, Version: VersionOf(use.Package)!)
            )
            .ToDictionary(
                uses => uses.Key,
                uses =>
                    uses.GroupBy(use => Normal(use.Project, use.Version))
                        .Select(same => same.ToList())
                        .OrderByDescending(same => same.Count)
                        .ToList()
            );

    protected override IEnumerable<Finding> Judge(Project project) =>
        from package in Installed(project)
        let expected = Options["packages"]?.Entries.Any() == true ? Stated(project, package) : Usual(project, package)
        where expected is not null
        let found = $"{VersionOf(package) ?? "no version"}{(package.Override is null ? "" : ", by an override")}"
        select Violation(
            project,
            $"{package.Name} {VersionOf(package)}".TrimEnd(),
            $"{package.Name}: expected {expected}, found {found}",
            Places.OfVersion(project, package)
        );

    private static string? VersionOf(PackageReference package) => package.Override ?? package.Version;

    private static IEnumerable<PackageReference> Installed(Project project) =>
        project.Discovered.Packages.Where(package => !package.IsPeer);

    private string Normal(Project project, string version) =>
        _normal.TryGetValue((project.Kind, version), out var known)
            ? known
            : _normal[(project.Kind, version)] = Places.DialectOf(project).Version(version);

    /// <summary>The version that the options give, if the package has another. Its own name goes before a pattern.</summary>
    private string? Stated(Project project, PackageReference package) =>
        Options["packages"]!
            .Entries.Where(entry => Names(entry.Key, project, package.Name))
            .OrderBy(entry => entry.Key.Contains('*'))
            .FirstOrDefault()
            ?.Value.Text
            is { } version
        && (VersionOf(package) is not { } found || Normal(project, found) != Normal(project, version))
            ? version
            : null;

    /// <summary>The version that most others have, if the package has another. In a tie, each side is told of the other.</summary>
    private string? Usual(Project project, PackageReference package)
    {
        if (
            VersionOf(package) is not { } found
            || Uses[(project.Kind, Places.DialectOf(project).Name(package.Name))] is not [var first, var second, ..]
        )
        {
            return null;
        }
        var isFirst = Normal(project, found) == Normal(project, first[0].Version);
        var others = isFirst ? second : first;
        return isFirst && first.Count > second.Count
            ? null
            : $"{others[0].Version} (as in {Phrases.Few(others.ConvertAll(use => use.Project.Name), MostNamed)})";
    }
}
