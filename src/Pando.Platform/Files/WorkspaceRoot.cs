using Pando.Platform.Windows;

namespace Pando.Platform.Files;

/// <summary>
/// The workspace's folder on this machine. It converts between workspace paths and full paths, and reads the files that
/// workspace paths name.
/// </summary>
/// <param name="Folder">The full path, with links resolved.</param>
internal sealed record WorkspaceRoot(string Folder)
{
    public IFileSystem FileSystem { get; init; } = RealFileSystem.Instance;

    /// <summary>
    /// The folder's other full path, if it is on a Windows drive that stands for a share or a folder. Some tools keep
    /// the drive letter, and others give this path.
    /// </summary>
    public string? OtherFolder { get; init; }

    /// <summary>Opens a folder on this machine's disk.</summary>
    public static WorkspaceRoot Open(string folder)
    {
        var realFolder = Disk.GetRealPath(folder);
        var finalFolder = OperatingSystem.IsWindows() ? WindowsFiles.ReadFinalPath(realFolder) : null;
        return new WorkspaceRoot(realFolder) { OtherFolder = finalFolder == realFolder ? null : finalFolder };
    }

    /// <inheritdoc cref="IFileSystem.GetStamp"/>
    public FileStamp GetStamp(WorkspacePath path) => FileSystem.GetStamp(ToAbsolute(path));

    /// <inheritdoc cref="IFileSystem.GetTargetStamp"/>
    public FileStamp GetTargetStamp(WorkspacePath path) => FileSystem.GetTargetStamp(ToAbsolute(path));

    /// <summary>Whether the path is a folder, or a link to one.</summary>
    public bool IsFolder(WorkspacePath path) => GetTargetStamp(path).Kind == FileKind.Folder;

    /// <summary>Whether anything but a folder is there, as <see cref="File.Exists"/> tells it.</summary>
    public bool HasFile(WorkspacePath path) => GetStamp(path).Kind != FileKind.Missing && !IsFolder(path);

    /// <inheritdoc cref="IFileSystem.TryRead"/>
    public byte[]? TryRead(WorkspacePath path) => FileSystem.TryRead(ToAbsolute(path));

    /// <summary>The file's text, in any encoding that <see cref="TextFile"/> knows. Null if there is no file.</summary>
    public string? TryReadText(WorkspacePath path) => TryRead(path) is { } content ? TextFile.Decode(content) : null;

    public string ReadTextOrEmpty(WorkspacePath path) => TryReadText(path) ?? "";

    /// <summary>
    /// The target of a link in the workspace. A junction's is always a full path. One into the workspace is given from
    /// the link's folder instead, so that it is the same in every checkout.
    /// </summary>
    public string ReadLinkTarget(WorkspacePath link)
    {
        var target = Links.ReadTarget(ToAbsolute(link));
        if (!OperatingSystem.IsWindows() || !Path.IsPathFullyQualified(target))
            return target;

        var destination = ToRelative(target);
        if (destination.IsOutside)
            return target;

        var relative = WindowsPath.GetRelative(ToAbsolute(link.Parent), ToAbsolute(destination));
        return relative == "" ? "." : relative;
    }

    public string ToAbsolute(WorkspacePath path)
    {
        if (OperatingSystem.IsWindows())
            return path.IsOutside ? WindowsPath.Resolve(Folder, path.Value) : WindowsPath.Join(Folder, path.Value);
        return path.IsOutside ? Path.GetFullPath(Path.Combine(Folder, path.Value)) : Path.Join(Folder, path.Value);
    }

    /// <summary>A path on another drive is outside too. See <see cref="WindowsPath.GetRelative"/>.</summary>
    public WorkspacePath ToRelative(string absolute)
    {
        if (OperatingSystem.IsWindows())
            return ToRelativeOnWindows(Path.GetFullPath(absolute, Folder));

        var relative = Path.TrimEndingDirectorySeparator(Path.GetRelativePath(Folder, absolute));
        return relative == "." ? WorkspacePath.Root : new WorkspacePath(relative);
    }

    /// <summary>A path as output gives it: from the workspace, or in full if it is on another drive.</summary>
    public string FormatPath(string absolute)
    {
        var relative = ToRelative(absolute).Value;
        return OperatingSystem.IsWindows() && relative.Contains(':') ? absolute.Replace('\\', '/') : relative;
    }

    /// <summary>
    /// Resolves a path from the config, such as a task's <c>cwd</c>. It may name a file too. It is relative to the
    /// given folder, or to the workspace root if it starts with <c>//</c>.
    /// </summary>
    public WorkspacePath ResolveConfigPath(WorkspacePath folder, string written) =>
        written.StartsWith("//", StringComparison.Ordinal)
            ? WorkspacePath.Root.Join(written)
            : Resolve(folder, written);

    /// <summary>
    /// Resolves a path that is written in a file of the given folder. It may be absolute, or may leave the workspace
    /// and come back into it.
    /// </summary>
    public WorkspacePath Resolve(WorkspacePath folder, string written)
    {
        if (Path.IsPathRooted(written))
            return ToRelative(written);

        var joined = folder.Join(written);
        return joined.IsOutside ? ToRelative(ToAbsolute(joined)) : joined;
    }

    private WorkspacePath ToRelativeOnWindows(string fullPath)
    {
        var path = new WorkspacePath(WindowsPath.GetRelative(Folder, fullPath));
        if (!path.IsOutside || OtherFolder is null)
            return path;

        var otherPath = new WorkspacePath(WindowsPath.GetRelative(OtherFolder, fullPath));
        return otherPath.IsOutside ? path : otherPath;
    }
}
