using Microsoft.Build.Construction;
using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild.Evaluating;

/// <summary>
/// Records the files and the patterns that a project's items name, as inputs of its build. A "custom" item is one that
/// the repository or a package declares, and not the SDK.
/// </summary>
internal sealed class ItemReader(ProjectContext context)
{
    private static readonly HashSet<string> NonFileItemTypes = new(StringComparer.OrdinalIgnoreCase)
    {
        "PackageReference",
        "PackageVersion",
        "GlobalPackageReference",
        "PackageDownload",
        "FrameworkReference",
        "ProjectReference",
        "Using",
        "Import",
        "InternalsVisibleTo",
        "AssemblyAttribute",
        "AssemblyMetadata",
        "ProjectCapability",
        "SupportedPlatform",
        "Folder",
        "SourceRoot",
        "RuntimeHostConfigurationOption",
        "NuGetAuditSuppress",
        "CompilerVisibleProperty",
        "CompilerVisibleItemMetadata",
        "TrimmerRootAssembly",
        "Service",
        "ProjectConfiguration",
    };

    private readonly Project _project = context.Project;
    private readonly Evaluation _evaluation = context.Evaluation;

    public void Read()
    {
        foreach (var item in _project.Items.Where(item => !NonFileItemTypes.Contains(item.ItemType)))
            ReadItem(item);

        var defaultNoneExcludes = new List<string>();
        foreach (var glob in _project.GetAllGlobs())
        {
            if (IsDefaultNoneGlob(glob.ItemElement))
                defaultNoneExcludes.AddRange(Paths.Split(_project.GetPropertyValue("DefaultItemExcludes")));
            else
                ReadGlob(glob);
        }

        ReadNoneUpdates(defaultNoneExcludes);
    }

    /// <summary>The types under which the SDK itself lists single files of the repository.</summary>
    private static bool IsListedBySdk(string itemType) =>
        itemType is "EditorConfigFiles" or "GlobalAnalyzerConfigFiles" or "AdditionalFiles" or "None" or "Content";

    /// <summary>Metadata that says where a file goes, and not where one comes from.</summary>
    private static bool IsDestination(string metadata) =>
        metadata is "Link" or "LinkBase" or "TargetPath" or "PackagePath" or "LogicalName";

    private static bool MatchesProjectFiles(string pattern) =>
        pattern.EndsWith("proj", StringComparison.OrdinalIgnoreCase);

    /// <summary>The SDK lists every file as <c>None</c>, and by default does nothing with it.</summary>
    private bool IsDefaultNoneGlob(ProjectItemElement element) =>
        element.ItemType == "None" && !context.IsCustom(element);

    private void ReadItem(ProjectItem item)
    {
        if (item.EvaluatedInclude.EndsWith(Evaluation.AdapterSuffix, StringComparison.OrdinalIgnoreCase))
            _evaluation.Features |= ProjectFeatures.HasTestAdapter;

        var isCustom = context.IsCustom(item.Xml);
        if (!Paths.IsPattern(item.UnevaluatedInclude) && (isCustom || IsListedBySdk(item.ItemType)))
        {
            // A file that the repository or a package names counts even while it is missing.
            var path = context.Resolve(item.EvaluatedInclude);
            if (!Directory.Exists(path) && (isCustom || File.Exists(path)))
                context.AddInputFile(path);
        }

        if (isCustom)
            ReadMetadata(item);
    }

    private void ReadMetadata(ProjectItem item)
    {
        foreach (var metadata in item.DirectMetadata)
        {
            var value = metadata.EvaluatedValue;

            // These are folders in which Grpc.Tools looks for imported .proto files.
            if (metadata.Name is "ProtoRoot" or "AdditionalImportDirs")
                AddGlob(Paths.Split(value).Select(folder => folder + "/**/*.proto"), excludes: []);
            else if (!IsDestination(metadata.Name))
                context.AddInputFile(Paths.ResolveLikelyFile(context.Folder, value));
        }
    }

    private void ReadGlob(GlobResult glob)
    {
        var element = glob.ItemElement;
        var namesFiles = !NonFileItemTypes.Contains(element.ItemType);
        var isCustomFileItem = namesFiles && context.IsCustom(element);
        var customInclude = isCustomFileItem ? context.Expand(element.ContainingProject, element.Include) : "";

        // One Include may hold plain paths beside its patterns.
        foreach (var literal in Paths.Split(customInclude).Where(part => !Paths.IsPattern(part)))
            context.AddInputFile(context.Resolve(literal));

        // A custom item that matches project files may end up among the references, so it is treated like one.
        var listsProjects = customInclude != "" && glob.IncludeGlobs.Any(MatchesProjectFiles);
        if (element.ItemType == "ProjectReference" || listsProjects)
            _evaluation.SearchPatterns.UnionWith(Paths.ResolveAll(context.Folder, glob.IncludeGlobs));

        if (namesFiles)
            AddGlob(glob.IncludeGlobs, glob.Excludes.Concat(glob.Removes));
    }

    /// <summary>A <c>None</c> item counts once an <c>Update</c> gives it a use, such as to be copied.</summary>
    /// <param name="defaultNoneExcludes">
    /// What the SDK's <c>None</c> glob leaves out. It is empty if that glob is turned off. A wildcard can then update
    /// only custom items, which are recorded already.
    /// </param>
    private void ReadNoneUpdates(List<string> defaultNoneExcludes)
    {
        var updates = context
            .AllFiles.Where(context.IsCustom)
            .SelectMany(file => file.ItemGroups)
            .SelectMany(group => group.Items)
            .Where(item => item.ItemType == "None" && item.Update != "");
        var patterns = updates.SelectMany(item => Paths.Split(context.Expand(item.ContainingProject, item.Update)));
        foreach (var pattern in patterns)
        {
            if (!Paths.IsPattern(pattern))
                context.AddInputFile(context.Resolve(pattern));
            else if (defaultNoneExcludes.Count > 0)
                AddGlob([pattern], defaultNoneExcludes);
        }
    }

    /// <summary>
    /// Records one entry of <c>Evaluation.Globs</c>: a pattern a line, with <c>!</c> before each exclude.
    /// </summary>
    private void AddGlob(IEnumerable<string> includes, IEnumerable<string> excludes)
    {
        var lines = ResolvePatterns(includes).Where(pattern => !context.Files.IsInSdkOrPackage(pattern)).ToList();
        if (lines.Count == 0)
            return;

        lines.AddRange(ResolvePatterns(excludes).Select(pattern => "!" + pattern));
        _evaluation.Globs.Add(string.Join('\n', lines));
    }

    /// <summary>
    /// Resolves the entries that have wildcards, and drops plain paths. A plain exclude may come from the files that
    /// happen to exist now, and must not hide a file later.
    /// </summary>
    private IEnumerable<string> ResolvePatterns(IEnumerable<string> patterns) =>
        Paths.ResolveAll(context.Folder, patterns.Where(Paths.IsPattern)).Distinct();
}
