namespace Pando.Platform.Files;

/// <summary>A new folder outside the workspace. Disposing it deletes the folder and everything in it.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("pando-").FullName;

    public void Dispose() => Disk.Try(() => Directory.Delete(Path, recursive: true));
}
