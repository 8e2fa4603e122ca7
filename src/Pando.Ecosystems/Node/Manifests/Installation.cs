using System.Collections.Concurrent;
using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Rush;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>
/// A folder where a package manager installs: the root of a workspace of packages, or a package that stands alone. It
/// answers what that package manager would do there: which packages are the workspace's members, which version range a
/// dependency gets, and how scripts run. An override is an entry under <c>overrides</c> or <c>resolutions</c>, which
/// replaces the range that a package asks for. A catalog is a table of ranges that the members share: a member writes
/// <c>"react": "catalog:"</c> to take the range from there.
/// </summary>
internal sealed class Installation
{
    public const string PnpmWorkspaceFile = "pnpm-workspace.yaml";

    private readonly WorkspaceRoot _root;
    private readonly PackageManager _manager;
    private readonly ConfigNode? _pnpmWorkspace;

    /// <summary>The file that defines the catalogs: Yarn's settings, or else <c>pnpm-workspace.yaml</c>.</summary>
    private readonly ConfigNode? _catalogSettings;
    private readonly WorkspaceMembers? _members;
    private readonly Lazy<PackageManagerSettings> _settings;
    private readonly Lazy<Overrides> _overrides;

    private Installation(
        WorkspaceRoot root,
        WorkspacePath folder,
        PackageJson? manifest,
        PackageManager manager,
        ConfigNode? pnpmWorkspace,
        ConfigNode? catalogSettings,
        RushRepository? rush
    )
    {
        _root = root;
        _manager = manager;
        _pnpmWorkspace = pnpmWorkspace;
        _catalogSettings = catalogSettings;
        _settings = new(() => PackageManagerSettings.Read(root, folder, pnpmWorkspace));
        _overrides = new(ReadOverrides);
        Folder = folder;
        Manifest = manifest;
        Rush = rush;

        MemberList = MemberList.Choose(folder, manager, rush, pnpmWorkspace, manifest);
        if (MemberList is not null)
            _members = new WorkspaceMembers(MemberList.Patterns, manager.MemberSyntax);
    }

    public WorkspacePath Folder { get; }

    /// <summary>The manifest in <see cref="Folder"/>. pnpm and Rush workspaces need none.</summary>
    public PackageJson? Manifest { get; }

    /// <summary><c>npm</c>, <c>pnpm</c>, <c>yarn</c> or <c>bun</c>.</summary>
    public string Manager => _manager.Name;

    /// <summary>Whether the package manager is Yarn 2 or later.</summary>
    public bool IsYarnBerry => _manager.IsYarnBerry;

    public WorkspacePath? Lockfile => _manager.Lockfile;

    /// <summary>Null unless the folder is the root of a workspace of packages.</summary>
    public MemberList? MemberList { get; }

    /// <summary>
    /// Null unless Rush installs the members. Rush keeps lockfiles of its own, so those members do not use
    /// <see cref="Lockfile"/>.
    /// </summary>
    public RushRepository? Rush { get; }

    /// <summary>
    /// Whether its member list matches no package, so that its own manifest counts as the only member.
    /// <c>InstallationFinder</c> sets this, and only for a folder below the root of pando's workspace.
    /// </summary>
    public bool IsItsOnlyMember { get; set; }

    /// <summary>
    /// Whether a dependency by a plain version range is linked to the member of that name. Since version 9, pnpm takes
    /// it from the registry unless it is told otherwise.
    /// </summary>
    public bool LinksByRange
    {
        get
        {
            if (Manager != "pnpm")
                return Settings.Get("enabletransparentworkspaces") != "false";
            if (Settings.Get("linkworkspacepackages") is { } setting)
                return setting is "true" or "deep";

            // As in "pnpm@8.15.0". The dot keeps "pnpm@10.1.0" from matching.
            var isPnpm8OrOlder = Manifest?.PackageManager is ['p', 'n', 'p', 'm', '@', <= '8', '.', ..];
            return isPnpm8OrOlder;
        }
    }

    /// <summary>Whether running <c>build</c> also runs <c>prebuild</c> and <c>postbuild</c>.</summary>
    public bool RunsPreAndPostScripts =>
        Manager == "pnpm"
            ? Settings.Get("enableprepostscripts") != "false"
            : !IsYarnBerry && Settings.Get("ignorescripts") != "true";

    /// <inheritdoc cref="PackageManagerSettings.ScriptShells"/>
    public IReadOnlyList<string> ScriptShells => Settings.ScriptShells;

    /// <summary>Whether Yarn's Plug'n'Play is in use, which installs no <c>node_modules</c> folders.</summary>
    public bool IsPlugAndPlay => HasFile(".pnp.cjs") || HasFile(".pnp.js");

    /// <summary>
    /// A cache for <c>InstalledPrograms</c>, shared by all the members: whether a <c>node_modules/.bin</c> folder
    /// exists, by its full path.
    /// </summary>
    public ConcurrentDictionary<string, bool> ProgramFolderExists { get; } = new();

    /// <summary>Its keys are in lower case with no dashes, so <c>ignore-scripts</c> is <c>ignorescripts</c>.</summary>
    private PackageManagerSettings Settings => _settings.Value;

    /// <summary>Reads the installation in a folder. A folder with none of the usual files counts as npm's.</summary>
    /// <exception cref="UsageException">Its <c>pnpm-workspace.yaml</c> or <c>rush.json</c> is not valid.</exception>
    public static Installation Read(WorkspaceRoot root, WorkspacePath folder, PackageJson? manifest)
    {
        var pnpmWorkspace = ReadPnpmWorkspace(root, folder);
        var manager = PackageManager.Detect(root, folder, manifest, hasPnpmWorkspaceFile: pnpmWorkspace is not null);
        var catalogSettings = manager.Name == "yarn" ? ReadYarnCatalogs(root, folder, pnpmWorkspace) : pnpmWorkspace;
        var rush = RushRepository.Read(root, folder);
        return new Installation(root, folder, manifest, manager, pnpmWorkspace, catalogSettings, rush);
    }

    /// <summary>
    /// Whether a manifest is one of its members. Its own manifest is one only if the list names it without a wildcard,
    /// or matches nothing else.
    /// </summary>
    public bool HasMember(WorkspacePath manifest)
    {
        if (manifest.Parent != Folder)
            return MatchesMemberList(manifest);
        return IsItsOnlyMember || (ListsWithoutWildcard(manifest) && MatchesMemberList(manifest));
    }

    /// <summary>
    /// Whether the member list spells out a manifest's folder, as <c>apps/web</c> does and <c>apps/*</c> does not.
    /// </summary>
    public bool ListsWithoutWildcard(WorkspacePath manifest) =>
        _members is not null && _members.ListsWithoutWildcard(ToRelativePath(manifest));

    /// <summary>Adds the members that one of its own members lists, as Yarn does.</summary>
    public void AddNestedMembers(Installation nested) =>
        _members!.AddPatterns(ToRelativePath(nested.Folder), nested.MemberList!.Patterns);

    /// <summary>Makes a path relative to <see cref="Folder"/>, as the lockfile and the member list write it.</summary>
    public WorkspacePath ToRelativePath(WorkspacePath path) =>
        Folder.IsRoot ? path : new WorkspaceRoot(_root.ToAbsolute(Folder)).ToRelative(_root.ToAbsolute(path));

    /// <summary>Replaces a <c>catalog:</c> reference with its range. Any other range is returned as it is.</summary>
    public string ResolveCatalog(string package, string range)
    {
        if (!Catalogs.IsReference(range))
            return range;
        return Catalogs.FindRange(_catalogSettings, package, range) ?? range;
    }

    /// <summary>
    /// Returns what an override gives a package in place of one of its dependencies, or null if no override applies.
    /// The name must be among the package's dependencies.
    /// </summary>
    public string? FindOverride(PackageJson dependent, string name)
    {
        var overrides = Rush?.GetOverrides(dependent.Folder) ?? _overrides.Value;
        var requestedRange = ResolveCatalog(name, dependent.Dependencies[name]);
        var value = overrides.Find(dependent, name, requestedRange);
        return value is null ? null : ExpandOverride(name, value);
    }

    /// <summary>Lists every override, with references to catalogs and to the root's dependencies expanded.</summary>
    public IEnumerable<OverrideEntry> ListOverrides()
    {
        foreach (var entry in _overrides.Value.Entries)
        {
            if (ExpandOverride(entry.Name, entry.Value) is { } range)
            {
                yield return entry with
                {
                    Value = range,
                };
            }
        }
    }

    /// <summary>Lists the files under <c>patchedDependencies</c>. pnpm refuses to install if one is missing.</summary>
    public IEnumerable<WorkspacePath> ListPatchFiles()
    {
        ConfigNode?[] pnpmSettings = [_pnpmWorkspace, Manifest?.ReadTree(_root)["pnpm"]];
        return pnpmSettings
            .SelectMany(settings => settings?["patchedDependencies"]?.Entries ?? [])
            .Select(patch => patch.Value.Text)
            .OfType<string>()
            .Select(file => _root.Resolve(Folder, file));
    }

    /// <summary>
    /// pando normally starts a script itself, which is faster than a command such as <c>npm run</c>. This says why
    /// every script here must run through the package manager instead, or returns null.
    /// </summary>
    public string? FindReasonToRunThroughManager()
    {
        if (IsPlugAndPlay)
            return "Plug'n'Play is in use";
        if (Settings.HasScriptShell)
            return "a script shell is set";
        if (Settings.ConfiguresNode)
            return "the package manager sets up node";
        if (Manager == "bun" || (IsYarnBerry && OperatingSystem.IsWindows()))
            return $"{Manager} has a shell of its own";
        return null;
    }

    private static ConfigNode? ReadPnpmWorkspace(WorkspaceRoot root, WorkspacePath folder)
    {
        var file = folder.Child(PnpmWorkspaceFile);
        return root.TryReadText(file) is { } text ? YamlParser.Parse(new SourceFile(file.Value, text)) : null;
    }

    /// <summary>
    /// Parses Yarn's settings if they mention a catalog, and otherwise returns the fallback. Settings that cannot be
    /// parsed give null, so that no catalog applies.
    /// </summary>
    private static ConfigNode? ReadYarnCatalogs(WorkspaceRoot root, WorkspacePath folder, ConfigNode? fallback)
    {
        var file = folder.Child(PackageManager.YarnBerrySettingsFile);
        var text = root.TryReadText(file);
        if (text is null || !text.Contains("catalog", StringComparison.Ordinal))
            return fallback;

        try
        {
            return YamlParser.Parse(new SourceFile(file.Value, text));
        }
        catch (UsageException)
        {
            // Yarn accepts some files that are not valid YAML. The whole file is an input in any case.
            return null;
        }
    }

    private bool MatchesMemberList(WorkspacePath manifest) =>
        _members is not null && _members.Contains(ToRelativePath(manifest));

    private bool HasFile(string name) => _root.GetTargetStamp(Folder.Child(name)).IsFile;

    /// <summary>
    /// Turns an override's value into a range, by looking up a <c>catalog:</c> reference or a value such as
    /// <c>$react</c>. That stands for the root manifest's own range of <c>react</c>, and gives null if the root has
    /// none.
    /// </summary>
    private string? ExpandOverride(string name, string value)
    {
        if (!value.StartsWith('$'))
            return ResolveCatalog(name, value);

        var rootDependency = value[1..];
        var range = Manifest?.Dependencies.GetValueOrDefault(rootDependency);
        return range is null ? null : ResolveCatalog(rootDependency, range);
    }

    /// <summary>
    /// Each package manager reads only some of the keys that can hold overrides. If nothing names the manager, so that
    /// npm is only assumed, all of them count.
    /// </summary>
    private Overrides ReadOverrides()
    {
        var overrides = new Overrides();
        var manifest = Manifest is { HasOverrides: true } ? Manifest.ReadTree(_root) : null;
        if (Manager is "npm" or "bun")
            overrides.AddNpm(manifest?["overrides"]);

        if (Manager == "pnpm" || _manager.IsAssumed)
        {
            overrides.AddPnpm(_pnpmWorkspace?["overrides"]);
            overrides.AddPnpm(manifest?["pnpm"]?["overrides"]);
        }

        // All but npm read "resolutions". Bun, and an assumed npm, are taken to read them as Yarn 1 does.
        var resolutions = manifest?["resolutions"];
        if (Manager == "pnpm")
            overrides.AddPnpm(resolutions);
        else if (IsYarnBerry)
            overrides.AddYarnBerry(resolutions);
        else if (Manager != "npm" || _manager.IsAssumed)
            overrides.AddYarnClassic(resolutions);
        return overrides;
    }
}
