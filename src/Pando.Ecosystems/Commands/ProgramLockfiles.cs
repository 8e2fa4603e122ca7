using System.Collections.Concurrent;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>
/// Finds the lockfiles that pin the programs which npm packages install. An install folder is a folder that has a
/// <c>node_modules</c>.
/// </summary>
internal sealed class ProgramLockfiles(Checkout checkout)
{
    private const string NodeModules = ProgramPackages.NodeModules;

    private static readonly string[] LockfileNames =
    [
        "package-lock.json",
        "npm-shrinkwrap.json",
        "pnpm-lock.yaml",
        "yarn.lock",
        "bun.lock",
        "bun.lockb",
    ];

    private readonly ConcurrentDictionary<WorkspacePath, WorkspacePath?> _lockfileFolders = new();

    /// <summary>The outermost folder whose <c>node_modules</c> holds the path, or null.</summary>
    public static WorkspacePath? GetInstallFolder(WorkspacePath path)
    {
        if (path.Value.StartsWith($"{NodeModules}/", StringComparison.Ordinal))
            return WorkspacePath.Root;

        var folderEnd = path.Value.IndexOf($"/{NodeModules}/", StringComparison.Ordinal);
        return folderEnd < 0 ? null : new WorkspacePath(path.Value[..folderEnd]);
    }

    /// <summary>The manifests and lockfiles that may pin these programs, whether those files exist or not.</summary>
    /// <param name="programs">Their names, or their paths.</param>
    /// <param name="folder">The folder that they are started in.</param>
    public List<WorkspacePath> Find(IEnumerable<string> programs, WorkspacePath folder)
    {
        var files = new List<WorkspacePath>();
        foreach (var program in programs)
        {
            if (FindInstallFolder(program, folder) is not { } installFolder)
                continue;

            var lockfileFolder = GetLockfileFolder(installFolder) ?? installFolder;
            files.Add(installFolder.Child("package.json"));
            files.AddRange(LockfileNames.Select(name => lockfileFolder.Child(name)));
        }

        return files;
    }

    /// <summary>Whether this folder, or one above it in the workspace, has a lockfile.</summary>
    public bool HasLockfile(WorkspacePath installFolder) => GetLockfileFolder(installFolder) is not null;

    private WorkspacePath? FindInstallFolder(string program, WorkspacePath folder)
    {
        if (ProgramPath.IsPath(program))
            return GetInstallFolder(checkout.Root.Resolve(folder, program));

        foreach (var ancestor in folder.SelfAndAncestors())
        {
            var path = ancestor.Join($"{NodeModules}/.bin/{program}");
            if (Exists(path) || ProgramPath.Extensions.Any(extension => Exists(new(path.Value + extension))))
                return ancestor;
        }

        return null;
    }

    /// <summary>
    /// The nearest folder of the workspace, from this one upwards, that has a lockfile. A lockfile that git ignores
    /// counts only if there is no other.
    /// </summary>
    private WorkspacePath? GetLockfileFolder(WorkspacePath folder) =>
        folder.IsOutside ? null : _lockfileFolders.GetOrAdd(folder, FindLockfileFolder);

    private WorkspacePath? FindLockfileFolder(WorkspacePath folder)
    {
        // The workspace's sources are listed in memory, so this folder and those above it are looked up there first.
        // The disk is read only if that fails, to find a lockfile that git ignores.
        if (Array.Exists(LockfileNames, name => checkout.Sources.Listing.Contains(folder.Child(name))))
            return folder;
        if (!folder.IsRoot && GetLockfileFolder(folder.Parent) is { } ancestor)
            return ancestor;

        var hasIgnoredLockfile = Array.Exists(LockfileNames, name => Exists(folder.Child(name)));
        return hasIgnoredLockfile ? folder : null;
    }

    private bool Exists(WorkspacePath path) => checkout.Root.GetStamp(path).Exists;
}
