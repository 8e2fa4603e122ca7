using System.Runtime.InteropServices;
using Pando.Platform.Files;
using Pando.Platform.Processes;
using Pando.Platform.Windows;

namespace Pando.Platform.Git;

/// <summary>
/// The workspace's files that git does not ignore, as they were when the command began. A tracked file is listed even
/// if it was deleted.
/// </summary>
internal sealed class FileListing
{
    private const string PackagesFolder = "node_modules";

    private readonly List<WorkspacePath> _files = [];
    private readonly HashSet<WorkspacePath> _untracked = [];
    private bool _hasGitWarned;

    private FileListing() { }

    /// <summary>All the files, in the order of <see cref="WorkspacePath"/>.</summary>
    public IReadOnlyList<WorkspacePath> Files => _files;

    public IReadOnlySet<WorkspacePath> Untracked => _untracked;

    /// <summary>The tracked files that a sparse checkout leaves out.</summary>
    public HashSet<WorkspacePath> Absent { get; } = [];

    /// <summary>The tracked symbolic links.</summary>
    public List<WorkspacePath> Links { get; } = [];

    /// <summary>The submodules that are checked out, and other repositories inside this one.</summary>
    public List<WorkspacePath> Repositories { get; } = [];

    /// <summary>Other work trees of this repository that lie inside this one. Their files are not sources.</summary>
    public HashSet<WorkspacePath> Worktrees { get; } = [];

    /// <summary>
    /// The files whose edits <c>git status</c> does not report, as they are marked skip-worktree or assume-unchanged.
    /// </summary>
    public List<HiddenFile> HiddenFromStatus { get; } = [];

    /// <summary>False if the files were found by searching the disk instead.</summary>
    public bool IsFromGit { get; private init; }

    /// <summary>Whether a package manager installs into folders of this name.</summary>
    public static bool IsPackagesFolder(ReadOnlySpan<char> folderName) => folderName is PackagesFolder;

    /// <summary>Installed packages and pando's own state are never sources, even if git does not ignore them.</summary>
    public static bool IsNeverSource(ReadOnlySpan<char> folderName) =>
        IsPackagesFolder(folderName) || folderName is StateFolder.Name;

    /// <summary>Whether the file is part of an installed package. Some repositories commit those.</summary>
    public static bool IsInInstalledPackage(WorkspacePath file) =>
        file.Value.StartsWith($"{PackagesFolder}/", StringComparison.Ordinal)
        || file.Value.Contains($"/{PackagesFolder}/", StringComparison.Ordinal);

    /// <summary>Asks git for the files of the workspace, and of each repository inside it.</summary>
    public static FileListing ReadFromGit(WorkspaceRoot root)
    {
        var listing = new FileListing { IsFromGit = true };
        listing.AddFilesFromGit(root, WorkspacePath.Root);

        // The list grows as repositories are found inside others.
        for (var i = 0; i < listing.Repositories.Count; i++)
            listing.AddFilesFromGit(root, listing.Repositories[i]);

        listing.SortFiles();
        if (OperatingSystem.IsWindows() && listing._hasGitWarned)
            listing.AddFilesWithLongPaths(root);
        return listing;
    }

    /// <summary>Searches the disk without git, obeying <c>.gitignore</c> files. Every file is untracked.</summary>
    public static FileListing ReadFromDisk(WorkspaceRoot root)
    {
        using var rules = new ParsedIgnoreRules(root);
        bool ShouldEnter(WorkspacePath folder) => !IsNeverSource(folder.Name) && !rules.Ignores(folder, isFolder: true);
        var files = Disk.Walk(root, WorkspacePath.Root, ShouldEnter);

        var listing = new FileListing();
        listing._files.AddRange(files.Where(file => !rules.Ignores(file, isFolder: false)));
        listing._untracked.UnionWith(listing._files);
        listing.SortFiles();
        return listing;
    }

    public bool Contains(WorkspacePath file) => _files.BinarySearch(file) >= 0;

    /// <summary>The path in the letter case that git lists it in, or as it is if git does not list it.</summary>
    public WorkspacePath GetSpelling(WorkspacePath file)
    {
        var index = PathCase.IsIgnored ? _files.BinarySearch(file) : -1;
        return index >= 0 ? _files[index] : file;
    }

    public bool IsTracked(WorkspacePath file) => Contains(file) && !_untracked.Contains(file);

    /// <summary>Whether there is a tracked file under the folder, at any depth.</summary>
    public bool HasTrackedFiles(WorkspacePath folder)
    {
        foreach (var file in GetFilesUnder(folder))
        {
            if (!_untracked.Contains(file))
                return true;
        }

        return false;
    }

    /// <summary>The files under the folder, at any depth.</summary>
    public ReadOnlySpan<WorkspacePath> GetFilesUnder(WorkspacePath folder) =>
        CollectionsMarshal.AsSpan(_files)[FindRange(folder)];

    /// <summary>
    /// Returns a test of whether a file of a given name, directly in the folder, is in the listing. The test allocates
    /// nothing, so it suits a search of many files.
    /// </summary>
    public Func<ReadOnlySpan<char>, bool> CreateNameFilter(WorkspacePath folder)
    {
        var range = FindRange(folder);
        return name => CollectionsMarshal.AsSpan(_files)[range].BinarySearch(new NameInFolder(name, folder)) >= 0;
    }

    private static ProcessResult RunLsFiles(string folder)
    {
        string[] formatOptions = ["-z", "-v", "--stage"];
        string[] untrackedOptions = ["--others", "--exclude-standard", "-x", PackagesFolder, "-x", StateFolder.Name];
        var command = GitRepository.CreateCommand(folder, ["ls-files", .. formatOptions, .. untrackedOptions]);
        return GitRepository.RunOrThrow(command);
    }

    /// <summary>The positions of the files under a folder, which are adjacent in the sorted list.</summary>
    private Range FindRange(WorkspacePath folder)
    {
        if (folder.IsRoot)
            return Range.All;

        // '0' is the character after '/', so exactly the paths that start with "a/" sort between "a/" and "a0".
        var start = FindInsertionPoint(folder.Value + "/");
        var end = FindInsertionPoint(folder.Value + "0");
        return start..end;
    }

    private int FindInsertionPoint(string path)
    {
        var index = _files.BinarySearch(new WorkspacePath(path));
        return index < 0 ? ~index : index;
    }

    private void AddFilesFromGit(WorkspaceRoot root, WorkspacePath folder)
    {
        var result = RunLsFiles(root.ToAbsolute(folder));
        _hasGitWarned |= result.Errors != "";

        var output = result.Output.Span;
        foreach (var range in output.Split((byte)0))
        {
            var bytes = output[range];
            if (!bytes.IsEmpty)
                AddRecord(root, folder, new LsFilesRecord(bytes));
        }
    }

    /// <summary>
    /// Adds one record of <c>git ls-files</c>, which ran in the given folder. The record is a file, or a nested
    /// repository or work tree.
    /// </summary>
    private void AddRecord(WorkspaceRoot root, WorkspacePath folder, LsFilesRecord record)
    {
        var name = record.ReadPath();
        var path = folder.IsRoot ? new WorkspacePath(name) : folder.Child(name);
        if (!record.IsSubmodule && !record.IsUntrackedRepository)
        {
            AddFile(root, path, record);
            return;
        }

        if (
            record.IsUntrackedRepository
            && GitRepository.IsLinkedWorktree(root.ToAbsolute(path), root.ToAbsolute(folder))
        )
        {
            Worktrees.Add(path);
            return;
        }

        // git can list the folder that it runs in as ".". Listing that again would never end.
        if (GitRepository.IsTop(root.ToAbsolute(path)) && !Repositories.Contains(path) && name != ".")
            Repositories.Add(path);
        if (!record.IsTracked)
            _untracked.Add(path);
    }

    private void AddFile(WorkspaceRoot root, WorkspacePath path, LsFilesRecord record)
    {
        // A file with a merge conflict has a record for each side.
        var isRepeat = _files.Count > 0 && _files[^1] == path;
        if (isRepeat)
            return;

        _files.Add(path);
        if (!record.IsTracked)
            _untracked.Add(path);
        else if (record.IsLink)
            Links.Add(path);

        if (record.IsSkipWorktree && !FileStamp.Read(root.ToAbsolute(path)).Exists)
            Absent.Add(path);
        else if ((record.IsSkipWorktree || record.IsAssumedUnchanged) && record.IsRegularFile)
            HiddenFromStatus.Add(new HiddenFile(path, record.ReadObjectId(), IsSkipped: record.IsSkipWorktree));
    }

    /// <summary>A git without support for long paths leaves out what lies too deep for it, and only warns.</summary>
    private void AddFilesWithLongPaths(WorkspaceRoot root)
    {
        bool IsMissed(WorkspacePath file) =>
            root.ToAbsolute(file).Length > WindowsPath.MaxPlainLength && !Contains(file);

        var missedFiles = ReadFromDisk(root)._files.FindAll(IsMissed);
        _files.AddRange(missedFiles);
        _untracked.UnionWith(missedFiles);
        SortFiles();
    }

    /// <summary>git's output is often in order already, and checking that is cheaper than sorting.</summary>
    private void SortFiles()
    {
        for (var i = 1; i < _files.Count; i++)
        {
            if (_files[i - 1].CompareTo(_files[i]) > 0)
            {
                _files.Sort();
                return;
            }
        }
    }

    /// <summary>Compares a name with the paths under a folder, as if it had been joined to that folder.</summary>
    private readonly ref struct NameInFolder(ReadOnlySpan<char> name, WorkspacePath folder) : IComparable<WorkspacePath>
    {
        private readonly ReadOnlySpan<char> _name = name;

        public int CompareTo(WorkspacePath other) => _name.CompareTo(other.RelativeTo(folder), PathCase.Comparison);
    }
}
