using System.Runtime.InteropServices;
using System.Text;
using Pando.Platform.Files;

namespace Pando.Platform.Git;

/// <summary>The workspace's files that git does not ignore, as they were when the command began. A tracked file is listed even if it was deleted.</summary>
internal sealed class FileListing
{
    private readonly List<WorkspacePath> _files = [];
    private readonly HashSet<WorkspacePath> _untracked = [];

    private FileListing() { }

    /// <summary>In ordinal order.</summary>
    public IReadOnlyList<WorkspacePath> Files => _files;

    public IReadOnlySet<WorkspacePath> Untracked => _untracked;

    /// <summary>The tracked files that a sparse checkout leaves out.</summary>
    public HashSet<WorkspacePath> Absent { get; } = [];

    /// <summary>The tracked symbolic links.</summary>
    public List<WorkspacePath> Links { get; } = [];

    /// <summary>Submodules that are checked out, and other repositories inside this one.</summary>
    public List<WorkspacePath> Repositories { get; } = [];

    /// <summary>Other work trees of this repository that someone keeps inside this one. They are no sources.</summary>
    public HashSet<WorkspacePath> Worktrees { get; } = [];

    /// <summary>The files that git has been told not to look at, each with its id in the index.</summary>
    public List<(WorkspacePath File, string Id, bool IsSkipped)> Unwatched { get; } = [];

    public bool IsFromGit { get; private init; }

    /// <summary>Whether a package manager installs into folders of this name.</summary>
    public static bool IsPackagesFolder(ReadOnlySpan<char> folderName) => folderName is "node_modules";

    /// <summary>Installed packages and pando's own state are never sources, even where someone forgot to ignore them.</summary>
    public static bool IsNeverSource(ReadOnlySpan<char> folderName) =>
        IsPackagesFolder(folderName) || folderName is StateFolder.Name;

    /// <summary>Whether the file is part of an installed package, which some repositories commit.</summary>
    public static bool IsInstalled(WorkspacePath file) =>
        file.Value.StartsWith("node_modules/", StringComparison.Ordinal)
        || file.Value.Contains("/node_modules/", StringComparison.Ordinal);

    public static FileListing FromGit(WorkspaceRoot root)
    {
        var listing = new FileListing { IsFromGit = true };
        listing.Add(root, WorkspacePath.Root);
        for (var i = 0; i < listing.Repositories.Count; i++)
            listing.Add(root, listing.Repositories[i]);
        return listing.Sorted();
    }

    public static FileListing FromDisk(WorkspaceRoot root)
    {
        var listing = new FileListing();
        using var rules = new IgnoreFiles(root);
        listing._files.AddRange(
            Disk.Walk(root, WorkspacePath.Root, folder =>
                    !IsNeverSource(folder.Name) && !rules.Ignores(folder, isFolder: true)
                )
                .Where(file => !rules.Ignores(file, isFolder: false))
        );
        listing._untracked.UnionWith(listing._files);
        return listing.Sorted();
    }

    public bool Contains(WorkspacePath file) => _files.BinarySearch(file) >= 0;

    public bool IsTracked(WorkspacePath file) => Contains(file) && !_untracked.Contains(file);

    public bool HoldsTracked(WorkspacePath folder)
    {
        foreach (var file in Under(folder))
        {
            if (!_untracked.Contains(file))
                return true;
        }

        return false;
    }

    public ReadOnlySpan<WorkspacePath> Under(WorkspacePath folder) =>
        CollectionsMarshal.AsSpan(_files)[RangeOf(folder)];

    /// <summary>Tells whether a name is that of a listed file in the folder, without making its path.</summary>
    public Func<ReadOnlySpan<char>, bool> NamesIn(WorkspacePath folder)
    {
        var range = RangeOf(folder);
        return name => CollectionsMarshal.AsSpan(_files)[range].BinarySearch(new NameInFolder(name, folder)) >= 0;
    }

    /// <summary>'0' is the character after '/'.</summary>
    private Range RangeOf(WorkspacePath folder) =>
        folder.IsRoot ? .. : Position(folder.Value + "/")..Position(folder.Value + "0");

    private int Position(string path) => _files.BinarySearch(new(path)) is var found && found < 0 ? ~found : found;

    private void Add(WorkspaceRoot root, WorkspacePath folder)
    {
        var list = GitRepository.In(
            root.Absolute(folder),
            "ls-files",
            "-z",
            "-v",
            "--stage",
            "--others",
            "--exclude-standard",
            "-x",
            "node_modules",
            "-x",
            StateFolder.Name
        );
        var output = GitRepository.Require(list).Output.Span;
        foreach (var range in output.Split((byte)0))
        {
            // Either "? path", or "H mode id stage\tpath".
            var record = output[range];
            if (record.IsEmpty)
                continue;
            var tracked = record[0] != '?';
            var name = Encoding.UTF8.GetString(
                record[(tracked ? record.IndexOf((byte)'\t') + 1 : 2)..].TrimEnd((byte)'/')
            );
            var path = folder.IsRoot ? new(name) : folder.Child(name);
            if (
                !tracked
                && record[^1] == '/'
                && GitRepository.AreOfOneRepository(root.Absolute(path), root.Absolute(folder))
            )
            {
                Worktrees.Add(path);
            }
            else if (tracked ? record[2..].StartsWith("160000"u8) : record[^1] == '/')
            {
                if (GitRepository.IsTop(root.Absolute(path)) && !Repositories.Contains(path) && name != ".")
                    Repositories.Add(path);
                if (!tracked)
                    _untracked.Add(path);
            }
            else if (_files.Count == 0 || _files[^1] != path)
            {
                _files.Add(path);
                if (record[0] is (byte)'S' or (byte)'s' && !FileStamp.Of(root.Absolute(path)).Exists)
                {
                    Absent.Add(path);
                }
                else if (record[0] is (byte)'S' or (byte)'s' or (byte)'h' && record[2..].StartsWith("100"u8))
                {
                    Unwatched.Add(
                        (path, Encoding.ASCII.GetString(record[9..]).Split(' ')[0], IsSkipped: record[0] != 'h')
                    );
                }
                if (!tracked)
                    _untracked.Add(path);
                else if (record[2..].StartsWith("120000"u8))
                    Links.Add(path);
            }
        }
    }

    private FileListing Sorted()
    {
        for (var i = 1; i < _files.Count; i++)
        {
            if (_files[i - 1].CompareTo(_files[i]) > 0)
            {
                _files.Sort();
                break;
            }
        }

        return this;
    }

    private readonly ref struct NameInFolder(ReadOnlySpan<char> name, WorkspacePath folder) : IComparable<WorkspacePath>
    {
        private readonly ReadOnlySpan<char> _name = name;

        public int CompareTo(WorkspacePath other) => _name.SequenceCompareTo(other.Below(folder));
    }
}
