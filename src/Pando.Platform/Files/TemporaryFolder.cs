namespace Pando.Platform.Files;

/// <summary>A new folder outside the workspace. Disposing it deletes the folder and everything in it.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    private TemporaryFolder(string path) => Path = path;

    public string Path { get; }

    public static TemporaryFolder Create() => new(Directory.CreateTempSubdirectory("pando-").FullName);

    public void Dispose() => Disk.Try(() => Directory.Delete(Path, recursive: true));
}
