namespace Pando.Platform.Files;

/// <summary>The workspace's folder on this machine, with links resolved. It turns workspace paths into full ones, and back.</summary>
internal sealed record WorkspaceRoot(string Folder)
{
    public IFileSystem FileSystem { get; init; } = RealFileSystem.Instance;

    /// <inheritdoc cref="IFileSystem.GetStamp"/>
    public FileStamp GetStamp(WorkspacePath path) => FileSystem.GetStamp(Absolute(path));

    /// <inheritdoc cref="IFileSystem.GetTargetStamp"/>
    public FileStamp GetTargetStamp(WorkspacePath path) => FileSystem.GetTargetStamp(Absolute(path));

    /// <summary>Whether the path is a folder, or a link to one.</summary>
    public bool IsFolder(WorkspacePath path) => GetTargetStamp(path).Kind == FileKind.Folder;

    /// <inheritdoc cref="IFileSystem.TryRead"/>
    public byte[]? TryRead(WorkspacePath path) => FileSystem.TryRead(Absolute(path));

    public string Absolute(WorkspacePath path)
    {
        var joined = Path.Join(Folder, path.Value);
        return path.IsOutside || OperatingSystem.IsWindows()
            ? Path.GetFullPath(path.IsOutside ? Path.Combine(Folder, path.Value) : joined)
            : joined;
    }

    public WorkspacePath Relative(string absolute)
    {
        var relative = Path.TrimEndingDirectorySeparator(Path.GetRelativePath(Folder, absolute));
        return relative == "." ? WorkspacePath.Root : new(relative.Replace(Path.DirectorySeparatorChar, '/'));
    }

    /// <summary>A <c>cwd</c> as the config writes it: from the given folder, or from the workspace after <c>//</c>.</summary>
    public WorkspacePath ResolveFolder(WorkspacePath folder, string written) =>
        written.StartsWith("//", StringComparison.Ordinal)
            ? WorkspacePath.Root.Join(written)
            : Resolve(folder, written);

    /// <summary>A path that someone wrote in a file of the given folder. It may be absolute, or leave the workspace and come back.</summary>
    public WorkspacePath Resolve(WorkspacePath folder, string written)
    {
        if (Path.IsPathRooted(written))
            return Relative(written);
        var joined = folder.Join(written);
        return joined.IsOutside ? Relative(Absolute(joined)) : joined;
    }
}
