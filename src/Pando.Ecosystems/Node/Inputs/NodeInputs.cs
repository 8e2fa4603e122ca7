using System.Collections.Concurrent;
using Pando.Ecosystems.Node.Lockfiles;
using Pando.Ecosystems.Node.Manifests;
using Pando.Model.Inputs;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Inputs;

/// <summary>
/// Works out which files outside its folder a package's scripts may read. The result has sets of whole files, and
/// slices. A slice is the part of a shared file, such as the lockfile, that matters to one package. An installation is
/// a folder where a package manager installs: the root of a workspace of member packages, or a lone package.
/// </summary>
/// <param name="checkout">The files.</param>
/// <param name="packagesByFolder">Every package, including workspace roots that only list their members.</param>
/// <param name="unlistedNames">The names of the packages that their workspace's member list leaves out.</param>
internal sealed class NodeInputs(
    Checkout checkout,
    IReadOnlyDictionary<WorkspacePath, NodePackage> packagesByFolder,
    IReadOnlySet<string?> unlistedNames
)
{
    /// <summary>Tools look for these files in every folder above the one that they run in.</summary>
    private static readonly string[] InheritedConfigNames =
    [
        .. Wildcard.ExpandBraces("{.npmrc,.yarnrc,.yarnrc.yml,.pnpmfile.cjs,bunfig.toml,.nvmrc,.node-version}"),
        .. Wildcard.ExpandBraces("{.browserslistrc,.swcrc,biome.json,biome.jsonc}"),
        .. Wildcard.ExpandBraces("{.eslintrc,.prettierrc,.babelrc,.stylelintrc,.mocharc}{,.json,.js,.cjs,.yml,.yaml}"),
        .. Wildcard.ExpandBraces(
            "{.eslintignore,.prettierrc.{mjs,ts,mts,cts,json5,toml},prettier.config.cts,eslint.config.cts}"
        ),
        .. Wildcard.ExpandBraces("{eslint,prettier,babel,postcss,stylelint,vitest}.config.{js,cjs,mjs,ts,mts,json}"),
    ];

    // These caches give many packages the same FileGroup object, so that its files are hashed only once.
    private readonly ConcurrentDictionary<ConfigFolder, FileGroup> _inheritedConfigs = new();
    private readonly ConcurrentDictionary<Installation, InstallationInputs> _installationInputs = new();

    public ExternalInputs Find(NodePackage package)
    {
        var sharedInputs = _installationInputs.GetOrAdd(package.Installation, FindInstallationInputs);
        var toolSets = sharedInputs.RootTools.SelectToolSets(package);
        var slices = CreateSlices(package, toolSets);

        List<FileGroup> groups =
        [
            CreateManifestGroup(package),
            ConfigPaths.Find(checkout, package),
            sharedInputs.Files,
            .. toolSets.Select(set => set.Sources),
            package.FindFrameworks(checkout).EnvFiles,
        ];

        if (package.IsMember && package.Installation.Rush is { } rush)
            groups.Add(rush.GetSettingsFiles(package.Manifest.Folder));

        // A workspace root that only lists its members (IsGroup, which has nothing to do with FileGroup) is not a
        // project, so a package cannot depend on it as on one. The root's own files become inputs instead.
        foreach (var linked in package.Links.Values)
        {
            if (linked.IsGroup)
                groups.Add(FindSourcesOutsideMembers(linked));
        }

        AddInheritedConfigs(package, groups);
        groups.RemoveAll(group => group.IsEmpty);
        return new ExternalInputs(groups, slices);
    }

    private static List<FileSlice> CreateSlices(NodePackage package, List<ToolSet> toolSets)
    {
        var installation = package.Installation;
        var slices = new List<FileSlice>();
        if (installation.Lockfile is { } lockfile)
            slices.Add(new LockfileSlice(lockfile, package, toolSets.SelectMany(set => set.Packages)));
        if (installation.Manager == "pnpm")
            slices.Add(new PnpmWorkspaceSlice(package));
        if (installation.Folder != package.Manifest.Folder)
            slices.Add(new RootManifestSlice(package));
        if (package.IsMember && !package.IsGroup && installation.Rush is { } rush)
            slices.AddRange(rush.CreateSlices(package));
        return slices;
    }

    private static bool UsesFormatter(NodePackage package) =>
        package.UsesTool("prettier") || package.UsesTool("@biomejs/biome");

    private static FileGroup CreateInheritedConfigGroup(ConfigFolder folder)
    {
        var names = folder.IncludesEditorConfig ? InheritedConfigNames.Append(".editorconfig") : InheritedConfigNames;
        return new FileGroup(names.Select(name => folder.Path.Child(name))) { IsShared = true };
    }

    private FileGroup CreateManifestGroup(NodePackage package)
    {
        List<WorkspacePath> files = [package.Manifest.Path];
        if (package.OwnLockfile is { } ownLockfile)
            files.Add(ownLockfile);

        // If a dependency names an unlisted package, an edit to the member list could turn it into a link.
        var memberList = package.Installation.MemberList;
        if (memberList is not null && package.Manifest.Dependencies.Keys.Any(unlistedNames.Contains))
            files.Add(memberList.File);
        return new FileGroup(files);
    }

    private FileGroup FindSourcesOutsideMembers(NodePackage rootPackage)
    {
        var memberFolders = packagesByFolder
            .Values.Where(member => member != rootPackage && member.Installation == rootPackage.Installation)
            .Select(member => Glob.ForPath(member.Manifest.Folder));
        var sources = new GlobSet([Glob.ForPath(rootPackage.Manifest.Folder)], [.. memberFolders]);
        return new FileGroup([], [sources]) { ExcludesIgnoredFiles = true };
    }

    private void AddInheritedConfigs(NodePackage package, List<FileGroup> groups)
    {
        var packageFolder = package.Manifest.Folder;
        if (packageFolder.IsRoot)
            return;

        // Only formatters read .editorconfig.
        var includesEditorConfig = UsesFormatter(package);
        var folders = packageFolder.Parent.SelfAndAncestors().Append(package.Installation.Folder).Distinct();
        foreach (var folder in folders)
        {
            var configFolder = new ConfigFolder(folder, includesEditorConfig);
            groups.Add(_inheritedConfigs.GetOrAdd(configFolder, CreateInheritedConfigGroup));
        }
    }

    private InstallationInputs FindInstallationInputs(Installation installation)
    {
        var usesPatchPackage = installation.Manifest?.Dependencies.ContainsKey("patch-package") == true;
        GlobSet[] patches = usesPatchPackage ? [GlobSet.Parse(installation.Folder, ["patches"])] : [];

        // If there is no lockfile, one may have just been deleted, and that affects every package.
        var absentLockfiles = installation.Lockfile is null
            ? PackageManager.LockfileNames.Select(name => installation.Folder.Child(name))
            : [];

        var rootPackage = packagesByFolder.GetValueOrDefault(installation.Folder);
        List<NodePackage> rootDependencies = rootPackage is { IsGroup: true } ? [.. rootPackage.Links.Values] : [];

        var files = new FileGroup(absentLockfiles, patches) { IsShared = true };
        return new InstallationInputs(files, new RootTools(rootDependencies));
    }

    /// <summary>A folder above a package, where its tools look for their config files.</summary>
    private readonly record struct ConfigFolder(WorkspacePath Path, bool IncludesEditorConfig);

    /// <summary>What affects every package of an installation.</summary>
    /// <param name="Files">Its patches, and the lockfiles that it could have but has not.</param>
    /// <param name="RootTools">The members that its root depends on, such as a shared ESLint config.</param>
    private sealed record InstallationInputs(FileGroup Files, RootTools RootTools);
}
