using Pando.Ecosystems.Commands;
using Pando.Ecosystems.Node.Manifests;
using Pando.Platform;
using Pando.Platform.Files;
using Pando.Platform.Processes;

namespace Pando.Ecosystems.Node.Actions;

/// <summary>
/// The installed programs that a package's scripts can see. npm shows those of every folder above; pnpm and Yarn 1
/// those of the package and of the root; a later Yarn only those of the package's own dependencies.
/// </summary>
internal sealed class InstalledPrograms(NodePackage package, Checkout checkout)
{
    private Installation Installation => package.Installation;

    private WorkspaceRoot Root => checkout.Root;

    private IEnumerable<string> AllFolders => ProgramResolver.PackagePrograms(Root.Absolute(package.Manifest.Folder));

    private bool SeesAllFolders =>
        !Installation.IsYarnBerry && !(package.IsMember && Installation.Manager is "pnpm" or "yarn");

    /// <summary>The file behind each program of the package and of its direct dependencies.</summary>
    private SortedDictionary<string, string> OfDependencies => field ??= FindProgramsOfDependencies();

    /// <summary>The folders that go before the inherited PATH.</summary>
    /// <exception cref="IOException">Yarn's links cannot be written.</exception>
    public IEnumerable<string> PrepareFolders()
    {
        if (Installation.IsYarnBerry)
            return OfDependencies.Count == 0 ? [] : [WriteLinks()];
        return SeesAllFolders ? AllFolders : AllFolders.Take(1).Union([ProgramFolderOf(Installation.Folder)]);
    }

    /// <summary>Those of the programs that are installed above the package, and that its scripts cannot see.</summary>
    public List<string> FindHidden(IEnumerable<string> programs)
    {
        if (SeesAllFolders)
            return [];

        var names = programs
            .Where(name => ProgramResolver.Matters(name) && name != "node" && !name.Contains('/'))
            .Distinct();
        if (Installation.IsYarnBerry)
            return [.. names.Where(IsHiddenByYarn)];

        var visible = PrepareFolders().ToList();
        var others = AllFolders
            .Except(visible)
            .Where(folder => Installation.ProgramFolderExists.GetOrAdd(folder, Directory.Exists))
            .ToList();
        if (others.Count == 0)
            return [];
        return [.. names.Where(name => Find(name, others) is not null && Find(name, visible) is null)];
    }

    /// <summary>Yarn starts a dependency's program through Node, so its file need not be executable.</summary>
    public bool NeedsYarnToStart(string program) =>
        Installation.IsYarnBerry
        && OfDependencies.TryGetValue(program, out var file)
        && FileStamp.Following(file).Kind != FileKind.Executable;

    private string? Find(string name, IEnumerable<string> folders) =>
        ProgramPath.Find(name, string.Join(Path.PathSeparator, folders), Root.Folder);

    private string ProgramFolderOf(WorkspacePath folder) =>
        ProgramResolver.PackagePrograms(Root.Absolute(folder)).First();

    private bool IsHiddenByYarn(string program)
    {
        // Where the name or the link shows whose program it is, a hit need not read every dependency's manifest.
        var dependencies = package.Manifest.Dependencies;
        if (dependencies.ContainsKey(program) || Find(program, AllFolders) is not { } installed)
            return false;
        var target = Disk.LinkTarget(installed);
        if (dependencies.Keys.Any(name => target.StartsWith($"../{name}/", StringComparison.Ordinal)))
            return false;
        return !OfDependencies.ContainsKey(program);
    }

    private SortedDictionary<string, string> FindProgramsOfDependencies()
    {
        var files = new SortedDictionary<string, string>(StringComparer.Ordinal);
        foreach (var manifest in package.Manifest.Dependencies.Keys.Select(FindInstalled).Prepend(package.Manifest))
        {
            foreach (var (name, file) in manifest?.Programs ?? [])
                files[name] = Root.Absolute(manifest!.Folder.Join(file));
        }

        return files;
    }

    private PackageJson? FindInstalled(string dependency)
    {
        if (package.Links.TryGetValue(dependency, out var linked))
            return linked.Manifest;
        foreach (var folder in package.Manifest.Folder.AndAbove().Append(Installation.Folder))
        {
            var path = folder.Join($"node_modules/{dependency}/{PackageJson.FileName}");
            if (Disk.TryRead(Root.Absolute(path)) is { } content)
                return new(path, content);
        }

        return null;
    }

    /// <summary>A folder is named by its content and appears whole, so tasks and processes can share it.</summary>
    private string WriteLinks()
    {
        var identity = Digest.Of(OfDependencies.SelectMany(program => new[] { program.Key, program.Value }));
        var folder = checkout.State.PathOf(Path.Join("programs", identity.ToString()[..16]));
        if (Directory.Exists(folder))
            return folder;

        var staging = Directory.CreateDirectory(Disk.TemporaryName(folder)).FullName;
        foreach (var (name, file) in OfDependencies)
            File.CreateSymbolicLink(Path.Join(staging, name), file);
        try
        {
            Directory.Move(staging, folder);
        }
        catch (IOException) when (Directory.Exists(folder))
        {
            Directory.Delete(staging, recursive: true);
        }

        return folder;
    }
}
