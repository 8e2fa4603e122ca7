using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>
/// Works out which installed programs a package's scripts can run, so that pando can give a script the same <c>PATH</c>
/// as its package manager would. npm provides the <c>node_modules/.bin</c> of the package's folder and of every folder
/// above. pnpm and Yarn 1 provide those of the package and of the workspace's root. Yarn 2 and later ("Berry") provide
/// only the programs of the package and of its direct dependencies.
/// </summary>
internal sealed class InstalledPrograms(NodePackage package, Checkout checkout)
{
    private const int LinkFolderNameLength = 16;

    private Installation Installation => package.Installation;

    private WorkspaceRoot Root => checkout.Root;

    /// <summary>The <c>node_modules/.bin</c> of the package's folder, and then of each folder above it.</summary>
    private IEnumerable<string> AllBinFolders => ListBinFolders(package.Manifest.Folder);

    /// <summary>True for npm, and also for pnpm and Yarn 1 if the package belongs to no workspace.</summary>
    private bool SeesAllBinFolders
    {
        get
        {
            var isPnpmOrYarnMember = package.IsMember && Installation.Manager is "pnpm" or "yarn";
            return !isPnpmOrYarnMember && !Installation.IsYarnBerry;
        }
    }

    /// <summary>
    /// The file of each program of the package and of its direct dependencies, by program name. Where names clash, a
    /// dependency wins over the package, and a later dependency over an earlier one.
    /// </summary>
    private SortedDictionary<string, string> DirectPrograms => field ??= FindDirectPrograms();

    /// <summary>
    /// Returns the folders that go before the inherited <c>PATH</c>. For Yarn Berry, it writes a folder of links.
    /// </summary>
    /// <exception cref="IOException">The links cannot be written.</exception>
    public IEnumerable<string> PrepareFolders()
    {
        if (Installation.IsYarnBerry)
            return DirectPrograms.Count == 0 ? [] : [WriteLinkFolder()];
        if (SeesAllBinFolders)
            return AllBinFolders;

        var rootBinFolder = ListBinFolders(Installation.Folder).First();
        return AllBinFolders.Take(1).Union([rootBinFolder]);
    }

    /// <summary>
    /// Selects those of the programs that are installed above the package, but that its package manager does not
    /// provide to its scripts.
    /// </summary>
    public List<string> FindHidden(IEnumerable<string> programs)
    {
        if (SeesAllBinFolders)
            return [];

        var names = programs.Where(CanBeInstalled).Distinct();
        if (Installation.IsYarnBerry)
            return [.. names.Where(IsHiddenByYarnBerry)];

        var visibleFolders = PrepareFolders().ToList();
        var hiddenFolders = AllBinFolders
            .Except(visibleFolders)
            .Where(folder => Installation.ProgramFolderExists.GetOrAdd(folder, Directory.Exists))
            .ToList();
        if (hiddenFolders.Count == 0)
            return [];

        bool IsHidden(string name) =>
            FindProgram(name, hiddenFolders) is not null && FindProgram(name, visibleFolders) is null;
        return [.. names.Where(IsHidden)];
    }

    /// <summary>
    /// Whether only Yarn Berry can start a program, because its file lacks the executable bit. Yarn starts the file
    /// through Node, whereas pando's link to it would not run.
    /// </summary>
    public bool NeedsYarnToStart(string program) =>
        Installation.IsYarnBerry
        && DirectPrograms.TryGetValue(program, out var file)
        && FileStamp.ReadTarget(file).Kind != FileKind.Executable;

    private static bool CanBeInstalled(string program)
    {
        var isSystemProgram = !ProgramResolver.EntersKey(program);
        var isPath = ProgramPath.IsPath(program);
        return !isSystemProgram && !isPath && program != "node";
    }

    private IEnumerable<string> ListBinFolders(WorkspacePath startFolder) =>
        ProgramResolver.GetBinFolders(Root.ToAbsolute(startFolder));

    private string? FindProgram(string name, IEnumerable<string> folders) =>
        ProgramPath.Find(name, string.Join(Path.PathSeparator, folders), Root.Folder);

    /// <summary>
    /// Whether a program is installed, but belongs to neither the package nor a direct dependency. Its name, or the
    /// target of its link, often shows that it does belong to a dependency. Those are tried first, so that a cache hit
    /// need not read the manifest of every dependency.
    /// </summary>
    private bool IsHiddenByYarnBerry(string program)
    {
        var dependencies = package.Manifest.Dependencies;
        if (dependencies.ContainsKey(program))
            return false;
        if (FindProgram(program, AllBinFolders) is not { } installedLink)
            return false;

        // The link node_modules/.bin/tsc, for example, leads to ../typescript/bin/tsc.
        var linkTarget = Links.ReadTarget(installedLink);
        if (dependencies.Keys.Any(name => linkTarget.StartsWith($"../{name}/", StringComparison.Ordinal)))
            return false;
        return !DirectPrograms.ContainsKey(program);
    }

    private SortedDictionary<string, string> FindDirectPrograms()
    {
        var filesByName = new SortedDictionary<string, string>(StringComparer.Ordinal);
        var dependencyManifests = package
            .Manifest.Dependencies.Keys.Select(ReadInstalledManifest)
            .OfType<PackageJson>();
        foreach (var manifest in dependencyManifests.Prepend(package.Manifest))
        {
            foreach (var (name, file) in manifest.Programs)
                filesByName[name] = Root.ToAbsolute(manifest.Folder.Join(file));
        }

        return filesByName;
    }

    private PackageJson? ReadInstalledManifest(string dependency)
    {
        if (package.Links.TryGetValue(dependency, out var linked))
            return linked.Manifest;

        foreach (var folder in package.Manifest.Folder.SelfAndAncestors().Append(Installation.Folder))
        {
            var path = folder.Join($"node_modules/{dependency}/{PackageJson.FileName}");
            if (Root.TryRead(path) is { } content)
                return new PackageJson(path, content);
        }

        return null;
    }

    /// <summary>
    /// Writes a folder with a link to each direct program. The folder is named after its content and is moved into
    /// place in one step, so that tasks and processes can share it.
    /// </summary>
    private string WriteLinkFolder()
    {
        var digest = Digest.Compute(DirectPrograms.SelectMany(program => new[] { program.Key, program.Value }));
        var folder = checkout.State.PreparePath(Path.Join("programs", digest.ToString()[..LinkFolderNameLength]));
        if (Directory.Exists(folder))
            return folder;

        var stagingFolder = Directory.CreateDirectory(Disk.CreateTemporaryPath(folder)).FullName;
        foreach (var (name, file) in DirectPrograms)
            File.CreateSymbolicLink(Path.Join(stagingFolder, name), file);

        try
        {
            FileChanges.MoveFolder(stagingFolder, folder);
        }
        catch (IOException) when (Directory.Exists(folder))
        {
            // Another task has written the same folder in the meantime.
            FileChanges.DeleteAll(stagingFolder);
        }

        return folder;
    }
}
