using Microsoft.Build.Construction;
using Microsoft.Build.Evaluation;
using Pando.MSBuild.Protocol;

namespace Pando.MSBuild;

/// <summary>Adds what one evaluated project refers to, to its <see cref="Evaluation"/>.</summary>
internal sealed class ProjectReader(Project project, Evaluation evaluation, ProjectFiles files)
{
    private static readonly string[] Wanted = Words(
        """
        TargetFramework TargetFrameworkIdentifier Configuration OutputType Description PandoTags UsingMicrosoftNETSdk RuntimeIdentifier
        TargetPath OutDir IntermediateOutputPath BaseOutputPath BaseIntermediateOutputPath MSBuildProjectExtensionsPath ProjectAssetsFile CleanFile
        IsPackable PackAsTool IsPublishable PackRelease PublishRelease NuGetLockFilePath
        DirectoryPackagesPropsPath ManagePackageVersionsCentrally CentralPackageTransitivePinningEnabled
        IsTestProject IsTestingPlatformApplication TestingPlatformDotnetTestSupport UseMicrosoftTestingPlatformRunner EnableMSTestRunner EnableNUnitRunner
        TestingPlatformCommandLineArguments RunSettingsFilePath PlatformTarget NuGetAudit Platform SolutionDir
        CollectCoverage CoverletOutput
        AssemblyName RootNamespace PackageId Version LangVersion Nullable ImplicitUsings TreatWarningsAsErrors IsAspireHost
        """
    );

    private static readonly HashSet<string> NotFiles = new(
        Words(
            """
            PackageReference PackageVersion GlobalPackageReference PackageDownload FrameworkReference ProjectReference Using Import InternalsVisibleTo
            AssemblyAttribute AssemblyMetadata ProjectCapability SupportedPlatform Folder SourceRoot RuntimeHostConfigurationOption NuGetAuditSuppress
            CompilerVisibleProperty CompilerVisibleItemMetadata TrimmerRootAssembly Service ProjectConfiguration
            """
        ),
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly string[] WrittenFiles = ["DocumentationFile", "ErrorLog"];
    private static readonly string[] OwnProperties = Words(
        "AdditionalProperties Properties SetTargetFramework SetConfiguration SetPlatform"
    );

    /// <summary>A solution sets these. A project that sets them itself is built otherwise without one.</summary>
    private static readonly string[] SetBySolutions = ["Configuration", "Platform"];

    private readonly string _folder = project.DirectoryPath;
    private readonly string _extensionPrefix = Path.Join(
        Paths.Full(project.DirectoryPath, project.GetPropertyValue("MSBuildProjectExtensionsPath")),
        Path.GetFileName(project.FullPath) + "."
    );

    /// <summary>The properties that pando reads, any that adjust VSTest, and for rules those that the repository's own files set.</summary>
    public Dictionary<string, string> Properties(IEnumerable<string> alsoWanted) =>
        Wanted
            .Concat(
                project
                    .Properties.Where(property =>
                        property.Name.StartsWith("VSTest", StringComparison.OrdinalIgnoreCase)
                        || IsOwn(property.Xml)
                        || IsOwn(property.Predecessor?.Xml)
                    )
                    .Select(property => property.Name)
            )
            .Concat(alsoWanted)
            .Distinct(StringComparer.OrdinalIgnoreCase)
            .Where(name => project.GetPropertyValue(name) != "")
            .ToDictionary(name => name, project.GetPropertyValue);

    public void Read()
    {
        ReadProjectFiles();
        ReadReferences();
        ReadItems();
        ReadGlobs();
        ReadProperties();
        new NuspecScanner(project, evaluation, files).Scan();
    }

    private static string[] Words(string text) => text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Whether it is written in the repository.</summary>
    private bool IsOwn(ProjectElement? element) =>
        element?.ContainingProject.FullPath is { } file && !files.IsForeign(file) && !IsExtension(file);

    /// <summary>Whether the repository or a package wrote it. What the SDK does by itself is known already.</summary>
    private bool IsCustom(ProjectElement? element) =>
        IsOwn(element) || (element?.ContainingProject.FullPath is { } file && files.IsInPackage(file));

    /// <summary>Whether it is one of the files that a restore leaves for MSBuild to import.</summary>
    private bool IsExtension(string file) =>
        file.StartsWith(_extensionPrefix, StringComparison.Ordinal) && Path.GetDirectoryName(file) != _folder;

    private void ReadProjectFiles()
    {
        var central = Paths.Full(_folder, project.GetPropertyValue("DirectoryPackagesPropsPath"));
        var shared = new HashSet<string>(
            evaluation.Names.Except(evaluation.CentralNames),
            StringComparer.OrdinalIgnoreCase
        );
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var file in project.Imports.Select(import => import.ImportedProject).Prepend(project.Xml).Distinct())
        {
            if (!IsOwn(file))
            {
                ReadForeignFile(file);
                continue;
            }

            evaluation.Imports.Add(file.FullPath);
            evaluation.Names.UnionWith(files.NamesIn(file.FullPath));
            shared.UnionWith(
                files.NamesIn(file.FullPath).Distinct(StringComparer.OrdinalIgnoreCase).Where(name => !seen.Add(name))
            );
            if (file.FullPath != central && !Evaluation.IsNamedCentral(file.FullPath))
                shared.UnionWith(files.NamesIn(file.FullPath));
            new FileScanner(project, file, evaluation, files).Scan();
            if (
                project.GetPropertyValue("SolutionDir") is "" or "*Undefined*"
                && file.Items.Any(item => item.Include.Contains("$(SolutionDir)", StringComparison.OrdinalIgnoreCase))
            )
            {
                evaluation.Features |= ProjectFeatures.LacksSolution;
            }
            var assigned = file.Properties.Select(property => property.Name);
            evaluation.Names.UnionWith(SetBySolutions.Intersect(assigned, StringComparer.OrdinalIgnoreCase));
        }

        evaluation.CentralNames.Clear();
        evaluation.CentralNames.UnionWith(evaluation.Names.Where(name => !shared.Contains(name)));
    }

    private void ReadForeignFile(ProjectRootElement file)
    {
        if (files.IsInPackage(file.FullPath))
        {
            evaluation.PackageNames.UnionWith(files.NamesInPackage(file.FullPath));
            if (files.NamesTestAdapter(file.FullPath))
                evaluation.Features |= ProjectFeatures.HasTestAdapter;
            new FileScanner(project, file, evaluation, files).Scan();
        }
        else if (IsExtension(file.FullPath))
        {
            // NuGet passes over an import whose package is gone, and the answer changes when it is back.
            var imported = file.Imports.Select(import => FileScanner.Expand(project, file, import.Project));
            var paths = imported.Select(path => Paths.Full(file.DirectoryPath, path));
            evaluation.RestoredImports.UnionWith(paths.OfType<string>());
            if (!file.FullPath.EndsWith(RecordedItem.ImportSuffix, StringComparison.Ordinal))
                evaluation.RestoredImports.Add(file.FullPath);
        }
        else
        {
            files.NoteSdkFile(file.FullPath);
        }
    }

    private void ReadReferences()
    {
        foreach (var reference in project.GetItems("ProjectReference"))
        {
            if (Paths.Full(_folder, reference.EvaluatedInclude) is not { } path)
                continue;
            var removed = Paths.Split(
                $"{reference.GetMetadataValue("GlobalPropertiesToRemove")};{reference.GetMetadataValue("UndefineProperties")}"
            );
            var own = OwnProperties
                .SelectMany(name => Paths.Split(reference.GetMetadataValue(name)))
                .Concat(removed.Select(name => "-" + name))
                .Concat(
                    Paths
                        .Split(reference.GetMetadataValue("Targets"))
                        .Where(target => target != "Build")
                        .Select(target => "target " + target)
                );
            evaluation.References[path] = string.Join(
                ';',
                Paths.Split(evaluation.References.GetValueOrDefault(path, "")).Union(own)
            );
            if (
                reference
                    .GetMetadataValue("ReferenceOutputAssembly")
                    .Equals("false", StringComparison.OrdinalIgnoreCase)
                || reference.GetMetadataValue("OutputItemType") != ""
            )
            {
                evaluation.NotForCode.Add(path);
            }
        }

        var versions = project
            .GetItems("PackageVersion")
            .ToLookup(
                item => item.EvaluatedInclude,
                item => item.GetMetadataValue("Version"),
                StringComparer.OrdinalIgnoreCase
            );
        foreach (var package in project.GetItems("PackageReference").Concat(project.GetItems("PackageDownload")))
        {
            string?[] choices =
            [
                package.GetMetadataValue("VersionOverride"),
                package.GetMetadataValue("Version"),
                versions[package.EvaluatedInclude].LastOrDefault(),
            ];
            var isSdks =
                package.GetMetadataValue("IsImplicitlyDefined") == "true"
                && !IsOwn(package.Xml)
                && !TestPackages.MakesTestProject(package.EvaluatedInclude);
            if (IsCustom(package.Xml))
                evaluation.Features |= ProjectFeatures.ReferencesPackages;
            if (
                package.GetMetadataValue("PrivateAssets") is [_, ..] kept
                && !Paths.Split(kept.ToLowerInvariant()).Any(assets => assets is "all" or "build")
            )
            {
                evaluation.PassedOn.Add(package.EvaluatedInclude);
            }
            if (!isSdks)
            {
                evaluation.Packages[package.EvaluatedInclude] = string.Join(
                    ';',
                    Paths
                        .Split(evaluation.Packages.GetValueOrDefault(package.EvaluatedInclude, ""))
                        .Union(choices.Where(version => !string.IsNullOrEmpty(version)).Take(1))
                );
            }
        }
    }

    private void ReadItems()
    {
        foreach (var item in project.Items.Where(item => !NotFiles.Contains(item.ItemType)))
        {
            if (item.EvaluatedInclude.EndsWith(Evaluation.AdapterSuffix, StringComparison.OrdinalIgnoreCase))
                evaluation.Features |= ProjectFeatures.HasTestAdapter;

            var isCustom = IsCustom(item.Xml);
            if (
                !Paths.IsPattern(item.UnevaluatedInclude)
                && (
                    isCustom
                    || item.ItemType
                        is "EditorConfigFiles"
                            or "GlobalAnalyzerConfigFiles"
                            or "AdditionalFiles"
                            or "None"
                            or "Content"
                )
            )
            {
                AddFile(
                    Paths.Full(_folder, item.EvaluatedInclude) is { } path
                    && !Directory.Exists(path)
                    && (isCustom || File.Exists(path))
                        ? path
                        : null
                );
            }

            foreach (var metadata in isCustom ? item.DirectMetadata : [])
            {
                if (metadata.Name is "ProtoRoot" or "AdditionalImportDirs")
                    AddGlob(Paths.Split(metadata.EvaluatedValue).Select(folder => folder + "/**/*.proto"), []);
                else if (metadata.Name is not ("Link" or "LinkBase" or "TargetPath" or "PackagePath" or "LogicalName"))
                    AddFile(Paths.FileIn(_folder, metadata.EvaluatedValue));
            }
        }
    }

    private void ReadGlobs()
    {
        var defaultNone = new List<string>();
        foreach (var glob in project.GetAllGlobs())
        {
            var excludes = glob.Excludes.Concat(glob.Removes).ToList();
            var beside =
                IsCustom(glob.ItemElement) && !NotFiles.Contains(glob.ItemElement.ItemType)
                    ? FileScanner.Expand(project, glob.ItemElement.ContainingProject, glob.ItemElement.Include)
                    : "";
            foreach (var literal in Paths.Split(beside).Where(part => !Paths.IsPattern(part)))
                AddFile(Paths.Full(_folder, literal));

            // Any list of project files may end up among the references.
            if (
                glob.ItemElement.ItemType == "ProjectReference"
                || (
                    beside != ""
                    && glob.IncludeGlobs.Any(pattern => pattern.EndsWith("proj", StringComparison.OrdinalIgnoreCase))
                )
            )
            {
                evaluation.Searches.UnionWith(
                    glob.IncludeGlobs.Select(pattern => Paths.Full(_folder, pattern)).OfType<string>()
                );
            }
            if (glob.ItemElement.ItemType == "None" && !IsCustom(glob.ItemElement))
                defaultNone.AddRange(Paths.Split(project.GetPropertyValue("DefaultItemExcludes")));
            else if (!NotFiles.Contains(glob.ItemElement.ItemType))
                AddGlob(glob.IncludeGlobs, excludes);
        }

        // The SDK lists every file as None, and does nothing with it until an update says, for one, to copy it.
        var updates = project
            .Imports.Select(import => import.ImportedProject)
            .Prepend(project.Xml)
            .Where(IsCustom)
            .SelectMany(file => file.ItemGroups)
            .SelectMany(group => group.Items)
            .Where(item => item.ItemType == "None" && item.Update != "");
        foreach (
            var pattern in updates.SelectMany(item =>
                Paths.Split(FileScanner.Expand(project, item.ContainingProject, item.Update))
            )
        )
        {
            if (!Paths.IsPattern(pattern))
                AddFile(Paths.Full(_folder, pattern));
            else if (defaultNone.Count > 0)
                AddGlob([pattern], defaultNone);
        }
    }

    private void ReadProperties()
    {
        foreach (var name in WrittenFiles)
        {
            if (Paths.Full(_folder, project.GetPropertyValue(name).Split(',', ';')[0]) is { } written)
                evaluation.Writes.Add(written);
        }

        if (
            project.GetPropertyValue("GeneratePackageOnBuild").Equals("true", StringComparison.OrdinalIgnoreCase)
            && Paths.Full(_folder, project.GetPropertyValue("PackageOutputPath")) is { } packages
        )
        {
            evaluation.Writes.Add(Path.Join(packages, project.GetPropertyValue("PackageId") + ".*nupkg"));
        }

        if (project.GetPropertyValue("PreBuildEvent") != "" || project.GetPropertyValue("PostBuildEvent") != "")
            evaluation.Features |= ProjectFeatures.RunsPrograms;

        // A key file, a rule set, an icon: whatever a property names may be read.
        foreach (
            var property in project.Properties.Where(property =>
                property.IsGlobalProperty || IsCustom(property.Xml) || IsCustom(property.Predecessor?.Xml)
            )
        )
        {
            // MSBuild tells every project of its solution, which few of them read.
            if (
                WrittenFiles.Contains(property.Name)
                || property is { IsGlobalProperty: true, Name: "SolutionPath" or "SolutionFileName" }
            )
            {
                continue;
            }

            foreach (var value in Paths.Split(property.EvaluatedValue))
                AddFile(Paths.FileIn(_folder, value));
        }
    }

    private void AddFile(string? path)
    {
        if (path is not null && !files.IsForeign(path))
            evaluation.Files.Add(path);
    }

    private void AddGlob(IEnumerable<string> includes, IEnumerable<string> excludes)
    {
        // An exclude with no wildcard may have come from the files that happen to exist now, so it is not relied on.
        List<string> Full(IEnumerable<string> patterns) =>
            [
                .. patterns
                    .Where(Paths.IsPattern)
                    .Select(pattern => Paths.Full(_folder, pattern))
                    .OfType<string>()
                    .Distinct(),
            ];
        var wanted = Full(includes).FindAll(pattern => !files.IsForeign(pattern));
        if (wanted.Count > 0)
            evaluation.Globs.Add(string.Join('\n', wanted.Concat(Full(excludes).Select(pattern => "!" + pattern))));
    }
}
