using System.Collections.Concurrent;
using Pando.Config.Syntax;
using Pando.Ecosystems.Node.Rush;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>A folder where a package manager installs: the root of a workspace of packages, or a package that stands alone.</summary>
internal sealed class Installation
{
    public const string PnpmFile = "pnpm-workspace.yaml";

    private static readonly (string File, string Manager)[] Lockfiles =
    [
        ("pnpm-lock.yaml", "pnpm"),
        ("yarn.lock", "yarn"),
        ("npm-shrinkwrap.json", "npm"),
        ("package-lock.json", "npm"),
        ("bun.lock", "bun"),
        ("bun.lockb", "bun"),
    ];

    private static readonly string[] SettingsFiles = [".npmrc", ".yarnrc", ".yarnrc.yml"];
    private readonly WorkspaceRoot _root;
    private readonly ConfigNode? _pnpm;
    private readonly ConfigNode? _catalogs;
    private readonly Lazy<Dictionary<string, string>> _settings;
    private readonly Lazy<Overrides> _overrides;
    private readonly WorkspaceMembers? _members;

    /// <summary>False where nothing names a package manager, and npm is only assumed.</summary>
    private readonly bool _isManagerKnown;

    public Installation(WorkspaceRoot root, WorkspacePath folder, PackageJson? manifest)
    {
        (_root, Folder, Manifest) = (root, folder, manifest);
        if (TextFile.TryRead(root.Absolute(folder.Child(PnpmFile))) is { } text)
            _pnpm = YamlParser.Parse(new(folder.Child(PnpmFile).Value, text));

        var declared = manifest?.PackageManager?.Split('@')[0];
        var present = Lockfiles.Where(lockfile => Has(lockfile.File)).ToList();
        Manager =
            declared is "npm" or "pnpm" or "yarn" or "bun" ? declared
            : _pnpm is not null ? "pnpm"
            : present.FirstOrDefault().Manager ?? "npm";
        Lockfile =
            present.Count == 0
                ? null
                : folder.Child(present.OrderBy(lockfile => lockfile.Manager != Manager).First().File);
        _isManagerKnown = declared is not null || _pnpm is not null || present.Count > 0;
        var declaresBerry = manifest?.PackageManager is ['y', 'a', 'r', 'n', '@', not ('0' or '1'), ..];
        IsYarnBerry = Manager == "yarn" && (declaresBerry || Has(".yarnrc.yml"));
        _settings = new(ReadSettings);
        _overrides = new(ReadOverrides);
        _catalogs =
            Manager == "yarn"
            && TextFile.TryRead(root.Absolute(folder.Child(".yarnrc.yml"))) is { } yarn
            && yarn.Contains("catalog", StringComparison.Ordinal)
                ? TryParse(new(folder.Child(".yarnrc.yml").Value, yarn))
                : _pnpm;

        Rush = RushRepository.Read(root, folder);
        if (FindMemberList() is var (file, patterns))
        {
            MemberList = file;
            MemberPatterns = patterns;
            _members = new(patterns, Syntax);
        }
    }

    public static IEnumerable<string> LockfileNames => Lockfiles.Select(lockfile => lockfile.File);

    public WorkspacePath Folder { get; }

    public PackageJson? Manifest { get; }

    /// <summary><c>npm</c>, <c>pnpm</c>, <c>yarn</c> or <c>bun</c>.</summary>
    public string Manager { get; }

    public WorkspacePath? Lockfile { get; }

    /// <summary>The file that lists its members, if one does.</summary>
    public WorkspacePath? MemberList { get; }

    public IReadOnlyList<string> MemberPatterns { get; } = [];

    /// <summary>
    /// Set where Rush installs the members. Their lockfiles are then its own, and not <see cref="Lockfile"/>.
    /// </summary>
    public RushRepository? Rush { get; }

    /// <summary>Whether its list matches no package, so that it groups nothing and is a project itself.</summary>
    public bool ListsOnlyItself { get; set; }

    /// <summary>pnpm refuses to install without any of them.</summary>
    public IEnumerable<WorkspacePath> Patches =>
        new[] { _pnpm, Manifest?.Tree(_root)["pnpm"] }
            .SelectMany(settings => settings?["patchedDependencies"]?.Entries ?? [])
            .Select(patch => patch.Value.Text)
            .OfType<string>()
            .Select(patch => _root.Resolve(Folder, patch));

    public bool IsYarnBerry { get; }

    /// <summary>Whether a dependency on a member by a plain range gets that member. pnpm takes it from the registry unless told otherwise.</summary>
    public bool LinksByRange =>
        Manager == "pnpm"
            ? Setting("linkworkspacepackages") is "true" or "deep"
                || (
                    Setting("linkworkspacepackages") is null
                    && Manifest?.PackageManager is ['p', 'n', 'p', 'm', '@', <= '8', '.', ..]
                )
            : Setting("enabletransparentworkspaces") != "false";

    public bool RunsPreAndPost =>
        Manager == "pnpm"
            ? Setting("enableprepostscripts") != "false"
            : !IsYarnBerry && Setting("ignorescripts") != "true";

    public bool IsPlugAndPlay => Has(".pnp.cjs") || Has(".pnp.js");

    /// <summary>Whether each folder of programs above its members exists, so that each is looked at once.</summary>
    public ConcurrentDictionary<string, bool> ProgramFolderExists { get; } = new();

    /// <summary>Why starting a script directly would not equal starting it through the package manager.</summary>
    public string? WhyNotDirect =>
        IsPlugAndPlay ? "Plug'n'Play is in use"
        : Setting("scriptshell") is not null || Setting("shellemulator") == "true" ? "a script shell is set"
        : Setting("nodeoptions") is not null || Setting("usenodeversion") is not null
            ? "the package manager sets up node"
        : Manager == "bun" || (IsYarnBerry && OperatingSystem.IsWindows()) ? $"{Manager} has a shell of its own"
        : null;

    /// <summary>Each override, with the package whose dependencies it is for, if it is not for all.</summary>
    public IEnumerable<(string Name, string? Parent, string Range)> AllOverrides =>
        from rule in _overrides.Value.All
        let range = ExpandOverride(rule.Name, rule.Value)
        where range is not null
        select (rule.Name, rule.Parent, range);

    private MemberSyntax Syntax =>
        Manager switch
        {
            "pnpm" => MemberSyntax.Pnpm,
            "yarn" => IsYarnBerry ? MemberSyntax.YarnBerry : MemberSyntax.YarnClassic,
            _ => MemberSyntax.Npm,
        };

    /// <summary>The nearest one with members above a workspace that lies below the top of its repository.</summary>
    public static Installation? Above(Checkout checkout)
    {
        for (
            var folder = WorkspacePath.Root;
            checkout.Git is { } git && checkout.Root.Absolute(folder).Length > git.Top.Length;

        )
        {
            var file = (folder = folder.Parent).Child(PackageJson.FileName);
            if (
                new Installation(
                    checkout.Root,
                    folder,
                    Disk.TryRead(checkout.Root.Absolute(file)) is { } content ? new(file, content) : null
                ) is
                { MemberList: not null } found
            )
            {
                return found;
            }
        }

        return null;
    }

    /// <summary>Whether a manifest in another folder is one of its members. Its own is only where the list names it outright.</summary>
    public bool Lists(WorkspacePath manifest) =>
        manifest.Parent == Folder
            ? ListsOnlyItself || (NamesOutright(manifest) && _members!.Contains(FromHere(manifest)))
            : _members?.Contains(FromHere(manifest)) == true;

    public bool NamesOutright(WorkspacePath manifest) => _members?.NamesOutright(FromHere(manifest)) == true;

    /// <summary>Takes in the members of one of its members, as Yarn does.</summary>
    public void Adopt(Installation inner) => _members!.Add(FromHere(inner.Folder), inner.MemberPatterns);

    /// <summary>A path as the files in this folder write it.</summary>
    public WorkspacePath FromHere(WorkspacePath path) =>
        Folder.IsRoot ? path : new WorkspaceRoot(_root.Absolute(Folder)).Relative(_root.Absolute(path));

    /// <summary>The range that a <c>catalog:</c> entry stands for; any other range as it is.</summary>
    public string Range(string package, string range) =>
        !range.StartsWith("catalog:", StringComparison.Ordinal) ? range : Catalog(_catalogs, package, range) ?? range;

    /// <summary>The range that an override puts in place of the one that a package asks for, if one does.</summary>
    public string? Override(PackageJson dependent, string name)
    {
        var overrides = Rush?.OverridesOf(dependent.Folder) ?? _overrides.Value;
        var value = overrides.Find(dependent, name, Range(name, dependent.Dependencies[name]));
        return value is null ? null : ExpandOverride(name, value);
    }

    public static string? Catalog(ConfigNode? workspace, string package, string range) =>
        range["catalog:".Length..].Trim() switch
        {
            "" or "default" => workspace?["catalog"]?[package]?.Text
                ?? workspace?["catalogs"]?["default"]?[package]?.Text,
            var name => workspace?["catalogs"]?[name]?[package]?.Text,
        };

    /// <summary>Yarn takes some files that are no valid YAML. The whole of this one is an input in any case.</summary>
    private static ConfigNode? TryParse(SourceFile source)
    {
        try
        {
            return YamlParser.Parse(source);
        }
        catch (UsageException)
        {
            return null;
        }
    }

    /// <summary>After a <c>$</c> stands the name of one of the root's own dependencies.</summary>
    private string? ExpandOverride(string name, string value)
    {
        if (value is not ['$', .. var own])
            return Range(name, value);
        return Manifest?.Dependencies.GetValueOrDefault(own) is { } range ? Range(own, range) : null;
    }

    private (WorkspacePath File, IReadOnlyList<string> Patterns)? FindMemberList()
    {
        if (Rush is not null)
            return (Folder.Child(RushRepository.FileName), Rush.ProjectFolders);

        // After a move to another package manager, pnpm's file may have been left behind.
        var isPnpmsList = Manager == "pnpm" || Manifest?.Members is null;
        if (isPnpmsList && _pnpm?["packages"]?.Texts is { Length: > 0 } packages)
            return (Folder.Child(PnpmFile), packages);
        return Manifest?.Members is { } members ? (Manifest.Path, members) : null;
    }

    /// <summary>Each package manager reads only some of the keys that can hold overrides.</summary>
    private Overrides ReadOverrides()
    {
        var overrides = new Overrides();
        var manifest = Manifest is { HasOverrides: true } ? Manifest.Tree(_root) : null;
        if (Manager is "npm" or "bun")
            overrides.AddNpm(manifest?["overrides"]);

        if (Manager == "pnpm" || !_isManagerKnown)
        {
            overrides.AddPnpm(_pnpm?["overrides"]);
            overrides.AddPnpm(manifest?["pnpm"]?["overrides"]);
        }

        if (Manager == "pnpm")
            overrides.AddPnpm(manifest?["resolutions"]);
        else if (IsYarnBerry)
            overrides.AddYarnBerry(manifest?["resolutions"]);
        else if (Manager != "npm" || !_isManagerKnown)
            overrides.AddYarnClassic(manifest?["resolutions"]);
        return overrides;
    }

    private bool Has(string name) => FileStamp.Following(_root.Absolute(Folder.Child(name))).IsFile;

    /// <summary>A setting of the package manager, by its name in lower case with no dashes.</summary>
    private string? Setting(string name) => _settings.Value.GetValueOrDefault(name);

    private Dictionary<string, string> ReadSettings()
    {
        var settings = new Dictionary<string, string>();
        void Set(string name, string value) =>
            settings[name.Replace("-", "").Replace("_", "").Trim('"').ToLowerInvariant()] = value
                .Trim()
                .Trim('"', '\'');

        string[] files =
        [
            Path.Join(UserFolders.Home, ".npmrc"),
            .. SettingsFiles.Select(name => _root.Absolute(Folder.Child(name))),
        ];
        foreach (var line in files.SelectMany(file => (TextFile.TryRead(file) ?? "").Split('\n')))
        {
            if (line.Trim().Split(['=', ' ', ':'], 2) is [[not ('#' or ';'), ..] name, var value])
                Set(name, value.TrimStart('=', ' ').Split('#', ';')[0]);
        }

        foreach (var entry in _pnpm?.Entries.Where(entry => entry.Value.Text is not null) ?? [])
            Set(entry.Key, entry.Value.Text!);
        if (
            Command
                .Inherited.FirstOrDefault(pair =>
                    pair.Key.Equals("npm_config_script_shell", StringComparison.OrdinalIgnoreCase)
                )
                .Value is
            { Length: > 0 } shell
        )
        {
            Set("scriptshell", shell);
        }
        return settings;
    }
}
