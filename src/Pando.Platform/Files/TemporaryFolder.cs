namespace Pando.Platform.Files;

/// <summary>A new folder outside the workspace. Disposing it deletes the folder and everything in it.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    private TemporaryFolder(string path) => Path = path;

    public string Path { get; }

    /// <summary>
    /// The path is the real one. On macOS the usual one leads through a link, which breaks Mix's links.
    /// </summary>
    public static TemporaryFolder Create() =>
        new(Disk.GetRealPath(Directory.CreateTempSubdirectory("pando-").FullName));

    public void Dispose() => FileChanges.TryDeleteAll(Path);
}
