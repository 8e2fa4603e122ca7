using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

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
    public bool Has(string name, Transfer transfer)
    {
        if (FileStamp.Of(PathOf(name)).IsFile)
            return true;

        var parent = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(folder));
        var canBeMade = !File.Exists(folder) && Directory.Exists(parent);
        if (!canBeMade && !Directory.Exists(folder))
            throw new RemoteException("there is no such folder", FailureKind.OneEntry);
        return false;
    }

    public void Put(string name, Spool content, TimeSpan saves, Transfer transfer) =>
        Disk.WriteAtomically(PathOf(name), file => transfer.Send(content, file));

    public void Dispose() { }

    private string PathOf(string name) => Path.Join(folder, name);
}
