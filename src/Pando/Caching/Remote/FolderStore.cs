using Pando.Platform.Files;

namespace Pando.Caching.Remote;

/// <summary>A folder that machines share.</summary>
internal sealed class FolderStore(string folder) : IRemoteStore
{
    public bool Get(string name, Action<Stream> read, Transfer transfer)
    {
        if (!Has(name, transfer))
            return false;
        using var file = Disk.OpenRead(PathOf(name));
        read(file);
        return true;
    }

    /// <summary>The first upload makes the folder. One whose parent is missing too is more likely a share that is not mounted.</summary>
    public bool Has(string name, Transfer transfer) => FileStamp.Of(PathOf(name)).IsFile
        || (Directory.Exists(folder) || (!File.Exists(folder) && Directory.Exists(Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(folder)))) ? false : throw new RemoteException("there is no such folder", Setback.Single));

    public void Put(string name, Spool content, TimeSpan saves, Transfer transfer) =>
        Disk.WriteAtomically(PathOf(name), file => new SpoolStream(content) { Progress = transfer.Moved }.CopyTo(file));

    public void Dispose()
    {
    }

    private string PathOf(string name) => Path.Join(folder, name);
}
