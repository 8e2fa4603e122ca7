using System.Collections.Concurrent;
using System.Collections.Frozen;
using Pando.Model.Actions;
using Pando.Model.Inputs;
using Pando.MSBuild.Protocol;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Commands;

/// <summary>Finds the programs that commands name, and adds what identifies each of them to a cache key.</summary>
/// <remarks>
/// Most programs are identified by the hash of their file. Node is identified by its version, and a program in
/// <c>node_modules</c> by the lockfile that pins it, if there is one. The <see cref="SystemPrograms"/>, such as
/// <c>grep</c>, are left out, unless PATH finds a wrapper: another program of the same name. A launcher is something
/// else: the script that a package manager writes to start a package's program.
/// </remarks>
internal sealed class ProgramResolver(Checkout checkout)
{
    private const string NodeModules = ProgramPackages.NodeModules;
    private const string SearchPathIfUnset = "/usr/bin:/bin";

    /// <summary>Words that may come before the program of a command.</summary>
    private static readonly FrozenSet<string> Keywords = "if then else elif fi do done while until ! { } exec time env"
        .Split(' ')
        .ToFrozenSet();

    private readonly ProgramLockfiles _lockfiles = new(checkout);
    private readonly NodeVersions _nodeVersions = new(checkout);
    private readonly ConcurrentDictionary<ProgramSearch, string?> _nodePrograms = new();
    private readonly ConcurrentDictionary<ProgramSearch, string?> _wrappers = new();
    private readonly ConcurrentDictionary<(string Program, FileStamp Stamp), List<string>> _packageFiles = new();
    private readonly ConcurrentDictionary<string, WorkspacePath?> _linkTargets = new();

    public Checkout Checkout => checkout;

    /// <summary>
    /// The program of each command: <c>CI=1 tsc; exec jest</c> gives <c>tsc</c> and <c>jest</c>.
    /// <see cref="StartedPrograms"/> also finds what those start.
    /// </summary>
    public static IEnumerable<string> FindDirectPrograms(string script) =>
        ScriptSplitter
            .SplitForAnyShell(script)
            .Select(CmdCommands.SkipPrefixes)
            .Select(words => words.FirstOrDefault(word => !word.Contains('=') && !Keywords.Contains(word)))
            .OfType<string>()
            .Select(ProgramPath.GetPlainName);

    /// <summary>Whether the program enters a cache key. One of the <see cref="SystemPrograms"/> does not.</summary>
    public static bool EntersKey(string program) => !SystemPrograms.Contains(program);

    /// <summary>Each <c>node_modules/.bin</c> from a folder upwards, whether it exists or not.</summary>
    public static IEnumerable<string> GetBinFolders(string folder)
    {
        for (var ancestor = folder; ancestor is not null; ancestor = Path.GetDirectoryName(ancestor))
            yield return Path.Join(ancestor, NodeModules, ".bin");
    }

    /// <summary>
    /// PATH with the workspace's <c>node_modules/.bin</c> folders in front, so that <c>eslint .</c> works as it does in
    /// an npm script.
    /// </summary>
    public string GetSearchPath(TaskCall call)
    {
        var binFolders = GetBinFolders(call.Folder)
            .Where(folder => folder.StartsWith(checkout.Root.Folder, PathCase.Comparison))
            .Where(Directory.Exists);
        return string.Join(Path.PathSeparator, binFolders.Append(call.GetVariable("PATH") ?? SearchPathIfUnset));
    }

    /// <inheritdoc cref="ProgramLockfiles.Find"/>
    public List<WorkspacePath> FindLockfiles(IEnumerable<string> programs, WorkspacePath folder) =>
        _lockfiles.Find(programs.Where(EntersKey), folder);

    /// <summary>Adds the programs to a key, other than the <see cref="SystemPrograms"/>.</summary>
    /// <param name="programs">Their names.</param>
    /// <param name="call">The task's call. Its PATH must be the one that the task runs with.</param>
    /// <param name="key">Takes the parts.</param>
    /// <param name="isDeclared">
    /// Tells by an npm package's name whether the task's inputs already hold its entry of the lockfile. If they do, its
    /// programs need not be hashed. Null means that they do for every package.
    /// </param>
    public void AddToKey(
        IEnumerable<string> programs,
        TaskCall call,
        KeyParts key,
        Func<string, bool>? isDeclared = null
    )
    {
        foreach (var name in programs.Where(EntersKey).Distinct())
        {
            // The local tools count in addition to the dotnet program itself.
            var plainName = ProgramPath.GetPlainName(name);
            if (plainName == "dotnet")
                AddLocalDotNetTools(call, key);

            if (plainName == "node")
                AddNodeVersion(call, key);
            else if (ProgramPath.Find(name, call.GetVariable("PATH"), call.Folder) is { } program)
                AddProgram(name, program, call, key, isDeclared);
        }
    }

    /// <summary>
    /// Adds each of the <see cref="SystemPrograms"/> for which PATH finds something other than the system's own copy,
    /// such as a script named <c>grep</c>. That wrapper may behave differently, so it must enter the key.
    /// </summary>
    public void AddWrappers(IEnumerable<string> programs, TaskCall call, KeyParts key)
    {
        var searchPath = call.GetVariable("PATH") ?? "";

        // One search serves all projects, unless PATH has a relative entry.
        var folder = HasRelativeEntry(searchPath) ? call.Folder : checkout.Root.Folder;
        foreach (var name in programs.Where(SystemPrograms.Contains).Distinct())
        {
            var wrapper = _wrappers.GetOrAdd(new ProgramSearch(name, searchPath, folder), FindWrapper);
            if (wrapper is not null)
                AddProgram(name, wrapper, call, key, isDeclared: null);
        }
    }

    /// <summary>Adds the version of Node, unless the key has it already.</summary>
    public void AddNodeVersion(TaskCall call, KeyParts key)
    {
        var node = _nodePrograms.GetOrAdd(
            new ProgramSearch("node", call.GetVariable("PATH"), checkout.Root.Folder),
            search => ProgramPath.Find(search.Name, search.SearchPath, search.Folder)
        );
        if (node is not null && !key.Exists(part => part is { Kind: KeyPartKind.Tool, Name: "node" }))
            key.AddPlain(KeyPartKind.Tool, "node", _nodeVersions.Get(node));
    }

    private static bool HasRelativeEntry(string searchPath)
    {
        if (OperatingSystem.IsWindows())
            return !ProgramPath.SplitWindowsSearchPath(searchPath).TrueForAll(Path.IsPathFullyQualified);

        foreach (var entry in searchPath.AsSpan().Split(Path.PathSeparator))
        {
            if (!Path.IsPathRooted(searchPath.AsSpan(entry)))
                return true;
        }

        return false;
    }

    /// <summary>Tool manifests pin the local tools, so they count however narrow the task's inputs are.</summary>
    private void AddLocalDotNetTools(TaskCall call, KeyParts key)
    {
        var manifests = ToolManifests.GetCandidates(call.Folder).Where(File.Exists).Select(checkout.Root.ToRelative);
        foreach (var manifest in manifests)
            key.Add(KeyPartKind.Tool, $"local tools of {manifest}", checkout.Digests.GetTargetState(manifest).Digest);
    }

    private string? FindWrapper(ProgramSearch search)
    {
        var binFolder = Path.Join(checkout.Root.Folder, NodeModules, ".bin");
        var program = ProgramPath.Find(search.Name, binFolder + Path.PathSeparator + search.SearchPath, search.Folder);
        return program is null || SystemPrograms.IsSystemCopy(search.Name, program) ? null : program;
    }

    /// <summary>
    /// Adds one program to a key. <c>name</c> is the word in the command, and <c>program</c> is the full path that it
    /// leads to. A program that a lockfile pins adds only the version of Node. Others add their hash, and that of their
    /// npm package.
    /// </summary>
    private void AddProgram(string name, string program, TaskCall call, KeyParts key, Func<string, bool>? isDeclared)
    {
        var path = checkout.Root.ToRelative(program);
        var installFolder = ProgramLockfiles.GetInstallFolder(path);
        if (installFolder is not null && IsPinned(program, installFolder.Value, call, isDeclared))
        {
            AddNodeVersion(call, key);
            return;
        }

        // A program that is named by its path in the workspace, such as ./build.sh, is not hashed as a tool. It is an
        // input like any other file, or else an output.
        var isInNodeModules = installFolder is not null;
        if (!isInNodeModules && !path.IsOutside && ProgramPath.IsPath(name))
            return;

        var file = checkout.Digests.GetTargetState(path);
        var launcherDigest = isInNodeModules ? HashLauncher(program) : null;
        key.Add(KeyPartKind.Tool, name, launcherDigest ?? file.Digest);

        var packageFiles = _packageFiles.GetOrAdd((program, file.Stamp), static stamped =>
            ProgramPackages.FindPackageFiles(stamped.Program)
        );
        if (packageFiles.Count > 0)
            key.AddSecret(KeyPartKind.Tool, $"{name}'s package", packageFiles.Select(HashFile));

        if (isInNodeModules || packageFiles.Count > 0)
            AddNodeVersion(call, key);
    }

    /// <summary>Whether a lockfile that is among the task's inputs says which version the program is.</summary>
    private bool IsPinned(string program, WorkspacePath installFolder, TaskCall call, Func<string, bool>? isDeclared)
    {
        if (!_lockfiles.HasLockfile(installFolder) || !installFolder.Contains(checkout.Root.ToRelative(call.Folder)))
            return false;

        // A program that is not a link is a launcher script, as pnpm writes them, and is taken to be pinned.
        if (_linkTargets.GetOrAdd(program, FindLinkTarget) is not { } target)
            return true;

        // A lockfile does not pin a package that is only a link to a folder, as after npm link.
        var package = target.IsOutside ? null : ProgramPackages.GetPackageName(target);
        if (package is null)
            return false;

        // Nothing tells which package an unknown shim starts.
        if (OperatingSystem.IsWindows() && package == ProgramLinks.BinFolder)
            return false;

        // A package in a shared node_modules may be there only because another project depends on it.
        return isDeclared is null || isDeclared(package);
    }

    /// <summary>Null if the program is no link. A shim that cannot be read counts as a link to itself.</summary>
    private WorkspacePath? FindLinkTarget(string program) =>
        ProgramLinks.IsLink(program) ? checkout.Root.ToRelative(ProgramLinks.FindTarget(program) ?? program) : null;

    /// <summary>
    /// Hashes a launcher script without the checkout's path, which pnpm writes into it and which would tie the key to
    /// one checkout. Null if the program is not a small script.
    /// </summary>
    private Digest? HashLauncher(string program) =>
        ProgramPackages.ReadLauncher(program) is { } text
            ? Digest.Compute(text.Replace(checkout.Root.Folder, "", PathCase.Comparison))
            : null;

    private string HashFile(string file) =>
        checkout.Digests.GetTargetState(checkout.Root.ToRelative(file)).Digest.ToString();

    /// <summary>All that decides which file the name of a program leads to.</summary>
    private readonly record struct ProgramSearch(string Name, string? SearchPath, string Folder);
}
