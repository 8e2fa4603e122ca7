namespace Pando.Platform.Files;

/// <summary>
/// The workspace's folder on this machine. It converts between workspace paths and full paths, and reads the files that
/// workspace paths name.
/// </summary>
/// <param name="Folder">The full path, with links resolved.</param>
internal sealed record WorkspaceRoot(string Folder)
{
    public IFileSystem FileSystem { get; init; } = RealFileSystem.Instance;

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

    public string ToAbsolute(WorkspacePath path)
    {
        if (path.IsOutside)
            return Path.GetFullPath(Path.Combine(Folder, path.Value));

        // Only Windows needs the result normalized, to turn the slashes into backslashes.
        var joined = Path.Join(Folder, path.Value);
        return OperatingSystem.IsWindows() ? Path.GetFullPath(joined) : joined;
    }

    public WorkspacePath ToRelative(string absolute)
    {
        var relative = Path.TrimEndingDirectorySeparator(Path.GetRelativePath(Folder, absolute));
        if (relative == ".")
            return WorkspacePath.Root;
        return new WorkspacePath(relative.Replace(Path.DirectorySeparatorChar, '/'));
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
}
