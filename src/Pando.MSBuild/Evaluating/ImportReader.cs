using Microsoft.Build.Construction;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// Records a project's imports, and the properties and environment variables that each one reads. It also works out
/// which properties only the central file, <c>Directory.Packages.props</c>, reads. If such a property holds a version,
/// a change to it matters only to the users of that package.
/// </summary>
internal sealed class ImportReader(ProjectContext context)
{
    /// <summary>
    /// A solution overrides these. A file that sets one counts as reading it, since the project then builds differently
    /// with and without a solution.
    /// </summary>
    private static readonly string[] SetBySolutions = ["Configuration", "Platform"];

    private readonly Evaluation _evaluation = context.Evaluation;

    public void Read()
    {
        // The project may have been read before, for another target framework.
        var namesUsedElsewhere = new HashSet<string>(
            _evaluation.PropertiesRead.Except(_evaluation.PropertiesReadOnlyByCentralFile),
            StringComparer.OrdinalIgnoreCase
        );
        var namesSoFar = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        var centralFile = context.ResolveProperty("DirectoryPackagesPropsPath");

        foreach (var file in context.AllFiles.Distinct())
        {
            if (!context.IsFromRepository(file))
            {
                ReadExternalFile(file);
                continue;
            }

            ReadRepositoryFile(file);

            var isCentral =
                WorkerPaths.AreSame(file.FullPath, centralFile) || Evaluation.HasCentralFileName(file.FullPath);
            var names = context.Files.GetNamesReadByRepositoryFile(file.FullPath);

            // A name in a central file counts as used elsewhere only if an earlier file, central or not, read it too.
            namesUsedElsewhere.UnionWith(isCentral ? names.Where(namesSoFar.Contains) : names);
            namesSoFar.UnionWith(names);
        }

        _evaluation.PropertiesReadOnlyByCentralFile.Clear();
        _evaluation.PropertiesReadOnlyByCentralFile.UnionWith(
            _evaluation.PropertiesRead.Where(name => !namesUsedElsewhere.Contains(name))
        );
    }

    private static bool StartsAtSolution(ProjectItemElement item) =>
        item.Include.Contains("$(SolutionDir)", StringComparison.OrdinalIgnoreCase);

    private void ReadRepositoryFile(ProjectRootElement file)
    {
        _evaluation.Imports.Add(file.FullPath);
        _evaluation.PropertiesRead.UnionWith(context.Files.GetNamesReadByRepositoryFile(file.FullPath));
        new ProjectFileScanner(context, file).Scan();

        var hasNoSolution = context.Project.GetPropertyValue("SolutionDir") is "" or "*Undefined*";
        if (hasNoSolution && file.Items.Any(StartsAtSolution))
            _evaluation.Features |= ProjectFeatures.LacksSolution;

        var assigned = file.Properties.Select(property => property.Name);
        _evaluation.PropertiesRead.UnionWith(SetBySolutions.Intersect(assigned, StringComparer.OrdinalIgnoreCase));
    }

    private void ReadExternalFile(ProjectRootElement file)
    {
        if (context.Files.IsInPackage(file.FullPath))
            ReadPackageFile(file);
        else if (context.IsWrittenByRestore(file.FullPath))
            ReadRestoreFile(file);
        else
            context.Files.AddSdkFile(file.FullPath);
    }

    private void ReadPackageFile(ProjectRootElement file)
    {
        _evaluation.PropertiesReadByPackages.UnionWith(context.Files.GetNamesReadByPackageFile(file.FullPath));
        if (context.Files.MentionsTestAdapter(file.FullPath))
            _evaluation.Features |= ProjectFeatures.HasTestAdapter;
        new ProjectFileScanner(context, file).Scan();
    }

    private void ReadRestoreFile(ProjectRootElement file)
    {
        // NuGet's file skips an import whose package is gone. The evaluation changes when the package is back.
        var imports = file.Imports.Select(import => context.Expand(file, import.Project));
        _evaluation.RestoredImports.UnionWith(Paths.ResolveAll(file.DirectoryPath, imports));

        var isWrittenByPando = file.FullPath.EndsWith(RecordedItem.ImportSuffix, StringComparison.Ordinal);
        if (!isWrittenByPando)
            _evaluation.RestoredImports.Add(file.FullPath);
    }
}
