using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>Records the projects and the packages that a project references.</summary>
internal sealed class ReferenceReader(ProjectContext context)
{
    /// <summary>The metadata by which a reference sets global properties of the project that it names.</summary>
    private static readonly string[] PropertyMetadata =
    [
        "AdditionalProperties",
        "Properties",
        "SetTargetFramework",
        "SetConfiguration",
        "SetPlatform",
    ];

    private readonly Project _project = context.Project;
    private readonly Evaluation _evaluation = context.Evaluation;

    public void Read()
    {
        foreach (var reference in _project.GetItems("ProjectReference"))
            ReadProjectReference(reference);

        var centralVersions = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var item in _project.GetItems("PackageVersion"))
            centralVersions[item.EvaluatedInclude] = item.GetMetadataValue("Version");

        foreach (var package in _project.GetItems("PackageReference").Concat(_project.GetItems("PackageDownload")))
            ReadPackageReference(package, centralVersions.GetValueOrDefault(package.EvaluatedInclude));
    }

    private static string[] GetList(ProjectItem item, string metadata) => Paths.Split(item.GetMetadataValue(metadata));

    /// <summary>
    /// How the reference makes the other project build differently than it does alone: <c>Name=Value</c> sets a global
    /// property, <c>-Name</c> removes one, and <c>target Name</c> runs another target.
    /// </summary>
    private static List<string> GetBuildChanges(ProjectItem reference)
    {
        var changes = PropertyMetadata.SelectMany(name => GetList(reference, name)).ToList();

        var removed = GetList(reference, "GlobalPropertiesToRemove").Concat(GetList(reference, "UndefineProperties"));
        changes.AddRange(removed.Select(name => "-" + name));

        var targets = GetList(reference, "Targets").Where(target => target != "Build");
        changes.AddRange(targets.Select(target => "target " + target));
        return changes;
    }

    private static bool IsCompiledAgainst(ProjectItem reference)
    {
        var referencesAssembly = reference.GetMetadataValue("ReferenceOutputAssembly");
        return !referencesAssembly.Equals("false", StringComparison.OrdinalIgnoreCase)
            && reference.GetMetadataValue("OutputItemType") == "";
    }

    /// <summary>
    /// Whether the package's props and targets also reach the projects that reference this one. They do only if
    /// <c>PrivateAssets</c> is set, and names neither <c>all</c> nor <c>build</c>.
    /// </summary>
    private static bool PassesBuildAssetsOn(ProjectItem package)
    {
        var privateAssets = package.GetMetadataValue("PrivateAssets").ToLowerInvariant();
        return privateAssets != "" && !Paths.Split(privateAssets).Any(assets => assets is "all" or "build");
    }

    /// <summary>Adds values to a list with semicolons, which earlier target frameworks may have begun.</summary>
    private static void AddToList(SortedDictionary<string, string> lists, string key, IEnumerable<string> values)
    {
        var earlier = Paths.Split(lists.GetValueOrDefault(key, ""));
        lists[key] = string.Join(';', earlier.Union(values));
    }

    private void ReadProjectReference(ProjectItem reference)
    {
        var path = context.Resolve(reference.EvaluatedInclude);
        if (path is null)
            return;

        AddToList(_evaluation.References, path, GetBuildChanges(reference));
        if (!IsCompiledAgainst(reference))
            _evaluation.BuildOnlyReferences.Add(path);
    }

    private void ReadPackageReference(ProjectItem package, string? centralVersion)
    {
        var id = package.EvaluatedInclude;
        if (context.IsCustom(package.Xml))
            _evaluation.Features |= ProjectFeatures.ReferencesPackages;
        if (PassesBuildAssetsOn(package))
            _evaluation.PackagesWithPublicBuildAssets.Add(id);

        var isImplicit = package.GetMetadataValue("IsImplicitlyDefined") == "true";
        var isAddedBySdk = isImplicit && !context.IsFromRepository(package.Xml);

        // A package that an SDK adds is left out, unless it shows that this is a test project.
        if (isAddedBySdk && !TestPackages.MakesTestProject(id))
            return;

        string[] versionsByPrecedence =
        [
            package.GetMetadataValue("VersionOverride"),
            package.GetMetadataValue("Version"),
            centralVersion ?? "",
        ];
        AddToList(_evaluation.Packages, id, versionsByPrecedence.Where(version => version != "").Take(1));
    }
}
