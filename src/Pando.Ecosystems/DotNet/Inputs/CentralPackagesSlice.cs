using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.DotNet.Inputs;

/// <summary>
/// The part of <c>Directory.Packages.props</c> that matters to one project: the versions of the packages that it may
/// get, and everything in the file that is not a package version. Only this part goes into the project's cache key, so
/// a new version of another package does not rebuild it.
/// </summary>
internal sealed class CentralPackagesSlice(WorkspacePath file, DotNetProject project) : FileSlice(file)
{
    /// <summary>Why every version in the file matters. Null if only those of the project's packages do.</summary>
    private readonly string? _whyAllVersionsCount = ExplainWhyAllVersionsCount(project);

    /// <summary>The empty string in the middle separates the package ids from the property names.</summary>
    public override IEnumerable<string> Identity =>
        [_whyAllVersionsCount ?? "", .. project.Declared.Packages.Keys, "", .. PropertiesReadByOtherFiles];

    /// <summary>The properties that the project reads outside <c>Directory.Packages.props</c>.</summary>
    private IEnumerable<string> PropertiesReadByOtherFiles =>
        project.Declared.PropertiesRead.Except(project.Declared.PropertiesReadOnlyByCentralFile);

    /// <summary>The full paths of the files from which a project takes central package versions.</summary>
    public static IEnumerable<string> FindFiles(Evaluation evaluation)
    {
        if (evaluation.HasError || !evaluation.IsTrue("ManagePackageVersionsCentrally"))
            return [];

        return evaluation.Imports.Where(path => IsCentralFile(evaluation, path) && System.IO.File.Exists(path));
    }

    public override KeyParts Read(FileVersion version) => version.ReadSlice(CentralPackagesFile.Parse, AddParts);

    private static bool IsCentralFile(Evaluation evaluation, string path) =>
        Evaluation.HasCentralFileName(path)
        || evaluation.GetPaths("DirectoryPackagesPropsPath").Contains(path, PathCase.Comparer);

    private static string? ExplainWhyAllVersionsCount(DotNetProject project)
    {
        var declared = project.Declared;
        var mayHaveTransitivePackages = declared.Packages.Count > 0 || project.References.Count > 0;
        if (mayHaveTransitivePackages && declared.IsTrue("CentralPackageTransitivePinningEnabled"))
            return "central versions also pin transitive packages";
        if (declared.PropertiesRead.Contains(Evaluation.CentralVersions))
            return "the project reads the list of central versions";

        return null;
    }

    private void AddParts(CentralPackagesFile parsed, KeyParts parts)
    {
        foreach (var (id, package) in parsed.Packages)
        {
            var isReferenced = project.Declared.Packages.ContainsKey(id);
            if (!isReferenced && _whyAllVersionsCount is null)
                continue;

            var name = isReferenced ? id : $"{id} ({_whyAllVersionsCount})";
            parts.Add(KeyPartKind.Package, name, Digest.Compute(package.Definition), package.Version);
        }

        // A version property that another file reads may change anything in the project.
        var sharedVersionProperties = PropertiesReadByOtherFiles
            .Where(parsed.VersionProperties.ContainsKey)
            .Select(name => parsed.VersionProperties[name]);
        parts.AddSecret(
            KeyPartKind.Setting,
            $"{File}, apart from its package versions,",
            [parsed.Remainder, .. sharedVersionProperties]
        );
    }
}
