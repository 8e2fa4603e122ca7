using Pando.Platform.Files;

namespace Pando.Ecosystems.Node.Manifests;

/// <summary>The package manager that a folder uses, and its lockfile there.</summary>
/// <param name="Name"><c>npm</c>, <c>pnpm</c>, <c>yarn</c> or <c>bun</c>.</param>
internal sealed record PackageManager(string Name)
{
    public const string YarnBerrySettingsFile = ".yarnrc.yml";

    /// <summary>Where a folder has several lockfiles and declares no package manager, the first one wins.</summary>
    private static readonly KnownLockfile[] KnownLockfiles =
    [
        new("pnpm-lock.yaml", "pnpm"),
        new("yarn.lock", "yarn"),
        new("npm-shrinkwrap.json", "npm"),
        new("package-lock.json", "npm"),
        new("bun.lock", "bun"),
        new("bun.lockb", "bun"),
    ];

    public static IEnumerable<string> LockfileNames => KnownLockfiles.Select(lockfile => lockfile.FileName);

    /// <summary>Its own lockfile, or else that of another package manager. Null if the folder has none.</summary>
    public WorkspacePath? Lockfile { get; private init; }

    /// <summary>Whether it is Yarn 2 or later.</summary>
    public bool IsYarnBerry { get; private init; }

    /// <summary>Whether nothing in the folder names a package manager, so that npm is only a guess.</summary>
    public bool IsAssumed { get; private init; }

    public MemberSyntax MemberSyntax =>
        Name switch
        {
            "pnpm" => MemberSyntax.Pnpm,
            "yarn" => IsYarnBerry ? MemberSyntax.YarnBerry : MemberSyntax.YarnClassic,
            _ => MemberSyntax.Npm,
        };

    /// <summary>
    /// Takes the package manager that the manifest declares. Failing that, <c>pnpm-workspace.yaml</c> decides, and then
    /// the lockfiles. The default is npm.
    /// </summary>
    public static PackageManager Detect(
        WorkspaceRoot root,
        WorkspacePath folder,
        PackageJson? manifest,
        bool hasPnpmWorkspaceFile
    )
    {
        bool HasFile(string fileName) => root.GetTargetStamp(folder.Child(fileName)).IsFile;

        var declaredName = manifest?.PackageManager?.Split('@')[0];
        var lockfiles = KnownLockfiles.Where(known => HasFile(known.FileName)).ToList();
        var name = ChooseName(declaredName, hasPnpmWorkspaceFile, lockfiles);

        var lockfile = lockfiles.Find(known => known.Manager == name) ?? lockfiles.FirstOrDefault();
        var declaresYarnBerry = manifest?.PackageManager is ['y', 'a', 'r', 'n', '@', not ('0' or '1'), ..];
        return new PackageManager(name)
        {
            Lockfile = lockfile is null ? null : folder.Child(lockfile.FileName),
            IsYarnBerry = name == "yarn" && (declaresYarnBerry || HasFile(YarnBerrySettingsFile)),
            IsAssumed = declaredName is null && !hasPnpmWorkspaceFile && lockfiles.Count == 0,
        };
    }

    private static string ChooseName(string? declaredName, bool hasPnpmWorkspaceFile, List<KnownLockfile> lockfiles)
    {
        if (declaredName is "npm" or "pnpm" or "yarn" or "bun")
            return declaredName;
        if (hasPnpmWorkspaceFile)
            return "pnpm";
        return lockfiles.FirstOrDefault()?.Manager ?? "npm";
    }

    private sealed record KnownLockfile(string FileName, string Manager);
}
