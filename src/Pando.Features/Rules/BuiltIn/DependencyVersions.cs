using Pando.Config;
using Pando.Config.Syntax;
using Pando.Model.Configuration;
using Pando.Model.Projects;
using Pando.Platform;

namespace Pando.Features.Rules.BuiltIn;

/// <summary>
/// Reports a package whose version differs from the one in the <c>packages</c> option, and ignores the packages that
/// the option does not name. If it names none, this reports each version that differs from the most common one.
/// </summary>
internal sealed class DependencyVersions(RuleContext context) : ProjectRule(context)
{
    private const int MaxProjectsNamed = 3;

    public static readonly RuleKind Kind = new(
        "dependency-versions",
        "Each package has one version.",
        new RecordShape(new KeyShape("packages", new MapShape(ConfigSchema.Name))),
        context => new DependencyVersions(context)
    );

    private readonly Dictionary<(string Kind, string Version), string> _normalizedVersions = [];

    /// <summary>For each package, the versions that are in use, the most common first.</summary>
    private Dictionary<PackageKey, List<VersionUsers>> VersionsByPackage => field ??= CollectVersions();

    protected override IEnumerable<Finding> Evaluate(Project project)
    {
        var configured = Options["packages"];
        foreach (var package in GetInstalledPackages(project))
        {
            var expected =
                configured?.Entries.Any() == true
                    ? FindUnmetConfiguredVersion(project, package, configured)
                    : DescribeRivalVersion(project, package);
            if (expected is not null)
                yield return CreateVersionViolation(project, package, expected);
        }
    }

    private static string? GetEffectiveVersion(PackageReference package) => package.VersionOverride ?? package.Version;

    /// <summary>A peer dependency only states which versions are accepted, so it is left out.</summary>
    private static IEnumerable<PackageReference> GetInstalledPackages(Project project) =>
        project.Discovered.Packages.Where(package => !package.IsPeer);

    private Finding CreateVersionViolation(Project project, PackageReference package, string expected)
    {
        var version = GetEffectiveVersion(package);
        var overrideNote = package.VersionOverride is null ? "" : ", by an override";
        var subject = $"{package.Name} {version}".TrimEnd();
        var message = $"{package.Name}: expected {expected}, found {version ?? "no version"}{overrideNote}";
        return CreateViolation(project, subject, message, Declarations.LocateVersion(project, package));
    }

    /// <summary>The version that the options demand, or null if they demand none or the package has it.</summary>
    private string? FindUnmetConfiguredVersion(Project project, PackageReference package, ConfigNode configured)
    {
        // An exact name takes precedence over a pattern.
        var entry = configured
            .Entries.Where(candidate => MatchesName(candidate.Key, project, package.Name))
            .OrderBy(candidate => candidate.Key.Contains('*'))
            .FirstOrDefault();
        if (entry?.Value.Text is not { } expected)
            return null;

        var actual = GetEffectiveVersion(package);
        return actual is not null && AreSameVersion(project, actual, expected) ? null : expected;
    }

    /// <summary>
    /// The most common version and who uses it, or null if the package has that version. In a tie both sides are
    /// reported, each with the other's version.
    /// </summary>
    private string? DescribeRivalVersion(Project project, PackageReference package)
    {
        if (GetEffectiveVersion(package) is not { } actual)
            return null;
        if (VersionsByPackage[CreateKey(project, package)] is not [var mostCommon, var runnerUp, ..])
            return null;

        var hasMostCommon = AreSameVersion(project, actual, mostCommon.Version);
        if (hasMostCommon && mostCommon.ProjectNames.Count > runnerUp.ProjectNames.Count)
            return null;

        var expected = hasMostCommon ? runnerUp : mostCommon;
        return $"{expected.Version} (as in {Phrases.FormatList(expected.ProjectNames, MaxProjectsNamed)})";
    }

    private Dictionary<PackageKey, List<VersionUsers>> CollectVersions()
    {
        var uses = new List<PackageUse>();
        foreach (var project in Scope)
        {
            foreach (var package in GetInstalledPackages(project))
            {
                if (GetEffectiveVersion(package) is { } version)
                    uses.Add(new PackageUse(CreateKey(project, package), project, version));
            }
        }

        return uses.GroupBy(use => use.Package).ToDictionary(group => group.Key, GroupByVersion);
    }

    private List<VersionUsers> GroupByVersion(IEnumerable<PackageUse> uses) =>
        uses.GroupBy(use => NormalizeVersion(use.Project, use.Version))
            .Select(group => new VersionUsers(group.First().Version, [.. group.Select(use => use.Project.Name)]))
            .OrderByDescending(users => users.ProjectNames.Count)
            .ToList();

    private PackageKey CreateKey(Project project, PackageReference package) =>
        new(project.Kind, Declarations.GetSyntax(project).NormalizeName(package.Name));

    private bool AreSameVersion(Project project, string first, string second) =>
        NormalizeVersion(project, first) == NormalizeVersion(project, second);

    private string NormalizeVersion(Project project, string version)
    {
        if (_normalizedVersions.TryGetValue((project.Kind, version), out var cached))
            return cached;

        var normalized = Declarations.GetSyntax(project).NormalizeVersion(version);
        _normalizedVersions[(project.Kind, version)] = normalized;
        return normalized;
    }

    /// <summary>Identifies a package within its ecosystem, however its name is spelt.</summary>
    private readonly record struct PackageKey(string ProjectKind, string NormalizedName);

    /// <summary>One project's reference to a package.</summary>
    private readonly record struct PackageUse(PackageKey Package, Project Project, string Version);

    /// <summary>One version of a package, as its first user spells it, and the projects that use it.</summary>
    private sealed record VersionUsers(string Version, List<string> ProjectNames);
}
