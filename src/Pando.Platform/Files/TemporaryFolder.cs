namespace Pando.Platform.Files;

/// <summary>A new folder outside the workspace, which goes with all that is in it.</summary>
internal sealed class TemporaryFolder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("pando-").FullName;

    public void Dispose() => Disk.Try(() => Directory.Delete(Path, recursive: true));
}
