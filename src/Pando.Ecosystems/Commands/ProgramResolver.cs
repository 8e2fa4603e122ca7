using System.Collections.Concurrent;
using System.Collections.Frozen;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>The programs that commands name: where they are found, and which version each is.</summary>
internal sealed class ProgramResolver(Checkout checkout)
{
    private const string Packages = ProgramPackages.Folder;

    private static readonly string[] Lockfiles =
    [
        "package-lock.json",
        "npm-shrinkwrap.json",
        "pnpm-lock.yaml",
        "yarn.lock",
        "bun.lock",
        "bun.lockb",
    ];

    private static readonly FrozenSet<string> Keywords = "if then else elif fi do done while until ! { } exec time env"
        .Split(' ')
        .ToFrozenSet();
    private readonly ConcurrentDictionary<string, Lazy<string>> _versions = new();
    private readonly ConcurrentDictionary<(string, string?), string?> _found = new();
    private readonly ConcurrentDictionary<(string Name, string SearchPath, string Folder), string?> _wrappers = new();
    private readonly ConcurrentDictionary<WorkspacePath, WorkspacePath?> _lockfileFolders = new();
    private readonly ConcurrentDictionary<(string Program, FileStamp Stamp), List<string>> _packageFiles = new();
    private readonly ConcurrentDictionary<string, WorkspacePath?> _linkTargets = new();

    public Checkout Checkout => checkout;

    public WorkspaceRoot Root => checkout.Root;

    /// <summary>The first word of each command. <see cref="StartedPrograms"/> also finds what those start.</summary>
    public static IEnumerable<string> ProgramsIn(string script) =>
        Shell
            .Commands(script)
            .Select(words => words.Find(word => !word.Contains('=') && !Keywords.Contains(word)))
            .OfType<string>();

    public static bool Matters(string program) => !SystemPrograms.HasName(program);

    /// <summary>Each <c>node_modules/.bin</c> from a folder upwards, whether it exists or not.</summary>
    public static IEnumerable<string> PackagePrograms(string folder)
    {
        for (var above = folder; above is not null; above = Path.GetDirectoryName(above))
            yield return Path.Join(above, Packages, ".bin");
    }

    /// <summary>PATH, after the programs that the workspace's packages install, so that <c>eslint .</c> works as it does in a script.</summary>
    public string SearchPath(TaskCall call) =>
        string.Join(
            Path.PathSeparator,
            PackagePrograms(call.Folder)
                .Where(folder =>
                    folder.StartsWith(checkout.Root.Folder, StringComparison.Ordinal) && Directory.Exists(folder)
                )
                .Append(call.Variable("PATH") ?? "/usr/bin:/bin")
        );

    /// <summary>The files that pin those of the programs which packages install.</summary>
    public List<WorkspacePath> LockfilesOf(IEnumerable<string> programs, WorkspacePath folder)
    {
        var files = new List<WorkspacePath>();
        foreach (var name in programs.Where(Matters))
        {
            if (InstallFolderOf(name, folder) is not { } installed)
                continue;
            var locked = LockfileFolder(installed) ?? installed;
            files.Add(installed.Child("package.json"));
            files.AddRange(Lockfiles.Select(lockfile => locked.Child(lockfile)));
        }

        return files;
    }

    /// <summary>Adds the programs with no everyday name. The call's PATH must be the one that finds them.</summary>
    /// <param name="programs">Their names.</param>
    /// <param name="call">The task's call.</param>
    /// <param name="key">Takes the parts.</param>
    /// <param name="isDeclared">Whether a package is in the task's share of the lockfile. By default, all are.</param>
    public void AddToKey(
        IEnumerable<string> programs,
        TaskCall call,
        KeyParts key,
        Func<string, bool>? isDeclared = null
    )
    {
        foreach (var name in programs.Where(Matters).Distinct())
        {
            if (name == "dotnet")
                AddLocalTools(call, key);
            if (name == "node")
                AddNode(call, key);
            else if (ProgramPath.Find(name, call.Variable("PATH"), call.Folder) is { } program)
                AddProgram(name, program, call, key, isDeclared);
        }
    }

    /// <summary>Adds the programs that have an everyday name, where PATH finds another than the system's.</summary>
    public void AddWrappers(IEnumerable<string> programs, TaskCall call, KeyParts key)
    {
        var searchPath = call.Variable("PATH") ?? "";

        // One answer serves all projects, unless PATH has a relative entry.
        var folder = HasRelativeEntry(searchPath) ? call.Folder : checkout.Root.Folder;
        foreach (var name in programs.Where(SystemPrograms.HasName).Distinct())
        {
            if (_wrappers.GetOrAdd((name, searchPath, folder), FindWrapper) is { } wrapper)
                AddProgram(name, wrapper, call, key, isDeclared: null);
        }
    }

    public void AddNode(TaskCall call, KeyParts key)
    {
        var node = _found.GetOrAdd(("node", call.Variable("PATH")), search =>
            ProgramPath.Find(search.Item1, search.Item2, checkout.Root.Folder)
        );
        if (node is not null && !key.Exists(part => part is { Kind: PartKind.Tool, Name: "node" }))
            key.AddPlain(PartKind.Tool, "node", _versions.GetOrAdd(node, _ => new(() => NodeVersion(node))).Value);
    }

    /// <summary>Their manifests pin them, however narrow the task's inputs are.</summary>
    private void AddLocalTools(TaskCall call, KeyParts key)
    {
        foreach (var manifest in ToolManifests.From(call.Folder).Where(File.Exists).Select(checkout.Root.Relative))
            key.Add(PartKind.Tool, $"local tools of {manifest}", checkout.Digests.Following(manifest).Digest);
    }

    private static bool HasRelativeEntry(ReadOnlySpan<char> searchPath)
    {
        foreach (var entry in searchPath.Split(Path.PathSeparator))
        {
            if (!Path.IsPathRooted(searchPath[entry]))
                return true;
        }

        return false;
    }

    /// <summary>The folder whose <c>node_modules</c> holds the path, or null.</summary>
    private static WorkspacePath? InstallFolderOf(WorkspacePath path)
    {
        var at = $"/{path.Value}".IndexOf($"/{Packages}/", StringComparison.Ordinal);
        return at < 0 ? null : new(path.Value[..Math.Max(0, at - 1)]);
    }

    private WorkspacePath? InstallFolderOf(string program, WorkspacePath folder)
    {
        if (program.Contains('/'))
            return InstallFolderOf(checkout.Root.Resolve(folder, program));
        foreach (var above in folder.AndAbove())
        {
            if (Exists(above.Join($"{Packages}/.bin/{program}")))
                return above;
        }

        return null;
    }

    private bool Exists(WorkspacePath path) => FileStamp.Of(checkout.Root.Absolute(path)).Exists;

    /// <summary>The nearest folder of the workspace, from this one upwards, that has a lockfile.</summary>
    private WorkspacePath? LockfileFolder(WorkspacePath folder) =>
        folder.IsOutside ? null : _lockfileFolders.GetOrAdd(folder, FindLockfileFolder);

    private WorkspacePath? FindLockfileFolder(WorkspacePath folder)
    {
        // Asking git's list first spares each package of a large workspace a look at the disk.
        if (Array.Exists(Lockfiles, name => checkout.Sources.Listing.Contains(folder.Child(name))))
            return folder;
        var above = folder.IsRoot ? null : LockfileFolder(folder.Parent);
        if (above is null && Array.Exists(Lockfiles, name => Exists(folder.Child(name))))
            return folder;
        return above;
    }

    private string? FindWrapper((string Name, string SearchPath, string Folder) search)
    {
        var installed = Path.Join(checkout.Root.Folder, Packages, ".bin");
        var program = ProgramPath.Find(search.Name, installed + Path.PathSeparator + search.SearchPath, search.Folder);
        return program is null || SystemPrograms.IsSystemCopy(search.Name, program) ? null : program;
    }

    private void AddProgram(string name, string program, TaskCall call, KeyParts key, Func<string, bool>? isDeclared)
    {
        var path = checkout.Root.Relative(program);
        var installFolder = InstallFolderOf(path);
        if (installFolder is { } installed && IsPinned(program, installed, call, isDeclared))
        {
            AddNode(call, key);
            return;
        }

        // A program that is named by its path in the workspace is an input like any other file, or else an output.
        if (installFolder is null && !path.IsOutside && name.Contains('/'))
            return;

        var file = checkout.Digests.Following(path);
        key.Add(PartKind.Tool, name, installFolder is null ? file.Digest : LauncherDigest(program) ?? file.Digest);

        var packageFiles = _packageFiles.GetOrAdd((program, file.Stamp), _ => ProgramPackages.FilesBehind(program));
        if (packageFiles.Count > 0)
        {
            var digests = packageFiles.Select(behind => checkout.Digests.Following(checkout.Root.Relative(behind)));
            key.AddSecret(PartKind.Tool, $"{name}'s package", digests.Select(state => state.Digest.ToString()));
        }

        if (installFolder is not null || packageFiles.Count > 0)
            AddNode(call, key);
    }

    /// <summary>Whether a lockfile that is among the task's inputs says what the program is.</summary>
    private bool IsPinned(string program, WorkspacePath installFolder, TaskCall call, Func<string, bool>? isDeclared)
    {
        if (LockfileFolder(installFolder) is null || !installFolder.Holds(checkout.Root.Relative(call.Folder)))
            return false;
        if (_linkTargets.GetOrAdd(program, LinkTarget) is not { } target)
            return true;

        // A lockfile says nothing of a package that is only linked to. One that was hoisted may be another project's.
        var package = target.IsOutside ? null : ProgramPackages.NameOf(target);
        return package is not null && (isDeclared is null || isDeclared(package));
    }

    private WorkspacePath? LinkTarget(string program) =>
        FileStamp.Of(program).Kind == FileKind.Link ? checkout.Root.Relative(Disk.RealPath(program)) : null;

    /// <summary>pnpm writes the checkout's path into its launchers, which must not tie a key to one checkout.</summary>
    private Digest? LauncherDigest(string program) =>
        ProgramPackages.LauncherText(program) is { } text ? Digest.Of(text.Replace(checkout.Root.Folder, "")) : null;

    /// <summary>The answer is kept while the file is unchanged, unless the file is a version manager's small launcher.</summary>
    private string NodeVersion(string node)
    {
        const string StateName = "node-version";
        var stamp = FileStamp.Following(node);
        var identity = $"{node} {stamp}";
        var isRealNode =
            stamp.Size > 20_000_000 && Path.GetFileNameWithoutExtension(Disk.RealPath(node)) is "node" or "nodejs";
        if (
            isRealNode
            && checkout.State.Read(StateName, 1, reader => reader.ReadString() == identity ? reader.ReadString() : "")
                is { Length: > 0 } known
        )
        {
            return known;
        }

        var version = new Command([node, "--version"], checkout.Root.Folder).Capture().Text;
        if (isRealNode)
        {
            checkout.State.Write(StateName, 1, writer =>
            {
                writer.Write(identity);
                writer.Write(version);
            });
        }

        return version;
    }
}
