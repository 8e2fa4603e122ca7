using System.Text;
using Pando.Ecosystems.Common;
using Pando.Model.Configuration;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Platform.Windows;

namespace Pando.Ecosystems.CustomExecutors;

/// <summary>
/// A program that a task names as its <c>executor</c>: a C# file, a JavaScript module or package, or any executable.
/// It comes from a <c>file:</c> path or from git.
/// </summary>
/// <param name="checkout">The workspace's files.</param>
/// <param name="definition">
/// The config's <c>executor</c> map. <c>url</c> is its address. With git, <c>path</c> is its place in the repository,
/// and <c>pull</c> says whether to look for new commits. <c>watch</c> lists the sources of a folder, and <c>rebuild</c>
/// may be <c>always</c>.
/// </param>
/// <param name="project">The folder where a relative path is looked for, if the workspace root lacks it.</param>
internal sealed class CustomExecutor(Checkout checkout, ConfigNode definition, WorkspacePath project)
{
    private const string FileScheme = "file:";

    /// <summary>The script that loads a JavaScript executor and calls it with the request.</summary>
    private static readonly Lazy<string> BridgeScript = new(() =>
        new EmbeddedFiles(typeof(CustomExecutor)).ReadText("bridge.mjs")
    );

    private readonly ConfigNode _url = definition["url"]!;
    private string? _fetchedFolder;

    public Checkout Checkout => checkout;

    /// <summary>What messages call it.</summary>
    public string Address => definition["path"] is { } path ? $"{_url.Text} ({path.Text})" : _url.Text!;

    /// <summary>The command that starts it. Null until <see cref="Resolve"/> has been called.</summary>
    public IReadOnlyList<string>? Argv { get; private set; }

    /// <summary>The full path of its file or folder. Null if it comes from git.</summary>
    public string? FindLocalPath()
    {
        var url = _url.Text!;
        if (!url.StartsWith(FileScheme, StringComparison.Ordinal))
            return null;

        var escapedPath = url[FileScheme.Length..];
        if (escapedPath.StartsWith("//", StringComparison.Ordinal))
            escapedPath = escapedPath[2..];

        var path = FileUrl.TrimSlashesBeforeDrive(Uri.UnescapeDataString(escapedPath));
        var fromRoot = checkout.Root.ToAbsolute(checkout.Root.Resolve(WorkspacePath.Root, path));
        var fromProject = checkout.Root.ToAbsolute(checkout.Root.Resolve(project, path));
        return !Path.Exists(fromRoot) && Path.Exists(fromProject) ? fromProject : fromRoot;
    }

    /// <summary>The files that it is made of. There are none if it comes from git.</summary>
    public List<WorkspacePath> FindFiles() =>
        FindLocalPath() is { } path ? new ExecutorFiles(checkout).Find(path, definition["watch"]) : [];

    /// <summary>Hashes its files, or else its commit. It has no commit until it has been fetched once.</summary>
    public Digest ComputeHash()
    {
        if (FindLocalPath() is not null)
            return Digest.Compute(FindFiles().Select(file => $"{file} {checkout.Digests.GetTargetState(file).Digest}"));

        // Each commit is fetched into a folder that is named after it.
        var commitFolder = _fetchedFolder ?? new GitSource(_url).FindLastFetched();
        var commit = Path.GetFileName(commitFolder) ?? "";
        return Digest.Compute([commit, definition["path"]?.Text ?? ""]);
    }

    /// <summary>Checks that it can run, as far as that is possible without fetching or building it.</summary>
    /// <exception cref="UsageException">It cannot.</exception>
    public void Validate()
    {
        if ("rust".Equals(definition["kind"]?.Text, StringComparison.OrdinalIgnoreCase))
            throw CreateRustError();

        if (FindLocalPath() is { } path)
            ValidatePath(path);
    }

    /// <summary>
    /// Fetches and builds it, unless that has been done. Sets <see cref="Argv"/>, and returns the same.
    /// </summary>
    /// <exception cref="UsageException">It cannot be fetched, built or run.</exception>
    public IReadOnlyList<string> Resolve(CancellationToken cancellation)
    {
        using var timing = checkout.Timeline.Measure($"resolve {Address}");
        var path = FindLocalPath() ?? Fetch();
        ValidatePath(path);

        var builder = new ExecutorBuilder(checkout.Notices, _url, cancellation);
        var entryFile = Directory.Exists(path) ? ResolveFolder(path, builder) : path;
        Argv = Path.GetExtension(entryFile).ToLowerInvariant() switch
        {
            ".cs" => ["dotnet", "exec", builder.BuildCSharp(entryFile)],
            ".js" or ".mjs" or ".cjs" => [.. PrepareBridge(), entryFile],
            _ => [entryFile],
        };
        return Argv;
    }

    /// <summary>
    /// The command that starts the bridge. On Windows <c>node</c> may be a batch file, which cannot pass on a script of
    /// several lines, so there the bridge is written to a file.
    /// </summary>
    private static string[] PrepareBridge()
    {
        if (!OperatingSystem.IsWindows())
            return ["node", "--input-type=module", "--eval", BridgeScript.Value];

        // The file takes itself out of the arguments, so that an executor sees the same ones on every system.
        var script = "process.argv.splice(1, 1);\n" + BridgeScript.Value;
        var file = Path.Join(ExecutorBuilder.CacheFolder, $"bridge-{Digest.Compute(script)}.mjs");
        if (!File.Exists(file))
        {
            Directory.CreateDirectory(ExecutorBuilder.CacheFolder);
            Disk.WriteAtomically(file, stream => stream.Write(Encoding.UTF8.GetBytes(script)));
        }

        return ["node", file];
    }

    private static bool IsNodePackage(string folder) => File.Exists(Path.Join(folder, "package.json"));

    /// <summary>
    /// The folder's file named <c>executor</c> or <c>index</c>, with any extension. Of several, it is the first by
    /// name that this system can start.
    /// </summary>
    private static string? FindEntryFile(string folder) =>
        Disk.List(folder)
            .Where(entry => !entry.IsFolder && Path.GetFileNameWithoutExtension(entry.Name) is "executor" or "index")
            .Select(entry => Path.Join(folder, entry.Name))
            .OrderByDescending(SuitsThisSystem)
            .ThenBy(file => file)
            .FirstOrDefault();

    private static bool SuitsThisSystem(string file)
    {
        if (Path.GetExtension(file).ToLowerInvariant() is ".cs" or ".js" or ".mjs" or ".cjs")
            return true;

        var isForWindows = BatchShim.IsBatchFile(file) || ProgramPath.IsWindowsExecutable(file);
        return isForWindows == OperatingSystem.IsWindows();
    }

    /// <summary>Fetches its repository, and returns the full path of the executor in there.</summary>
    private string Fetch()
    {
        var checksForUpdates = definition["pull"]?.Boolean ?? true;
        _fetchedFolder = new GitSource(_url).Fetch(checksForUpdates, checkout.Notices);

        var pathInRepository = definition["path"]?.Text?.TrimStart('/') ?? ".";
        return Path.GetFullPath(pathInRepository, _fetchedFolder);
    }

    /// <summary>Returns the file to start, and builds it first if the folder is a Node package.</summary>
    private string ResolveFolder(string folder, ExecutorBuilder builder)
    {
        if (!IsNodePackage(folder))
            return FindEntryFile(folder)!;

        // A package is built again when its hash differs from that of the last build, which a random one always does.
        var alwaysRebuilds = "always".Equals(definition["rebuild"]?.Text, StringComparison.OrdinalIgnoreCase);
        var contentHash = alwaysRebuilds ? Digest.Compute($"{Guid.NewGuid()}") : ComputeHash();
        return builder.BuildNodePackage(folder, contentHash);
    }

    private void ValidatePath(string path)
    {
        if (!Path.Exists(path))
            throw _url.Location.CreateError($"the executor {Address} is not there: {path} does not exist.");

        // These are the cases that Resolve can start: a file, a Node package, and a folder with an entry file.
        if (!Directory.Exists(path) || IsNodePackage(path))
            return;
        if (File.Exists(Path.Join(path, "Cargo.toml")))
            throw CreateRustError();
        if (FindEntryFile(path) is not null)
            return;

        var isFromGit = FindLocalPath() is null;
        var hint = isFromGit ? ", with 'path'" : "";
        throw _url.Location.CreateError(
            $"the executor {Address} is a folder with no package.json. Name a file in it{hint}."
        );
    }

    private UsageException CreateRustError() =>
        _url.Location.CreateError(
            $"{Address} is a Rust executor, which pando cannot run. Build it as a program, and give that as a command."
        );
}
