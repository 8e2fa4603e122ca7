using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>A remote store in a folder that machines share, such as on a network drive.</summary>
internal sealed class FolderStore(string folder) : IRemoteStore
{
    public bool Get(string name, Action<Stream> read, Transfer transfer)
    {
        if (!Has(name, transfer))
            return false;

        using var file = Disk.OpenRead(GetPath(name));
        read(file);
        return true;
    }

    /// <summary>
    /// Whether the entry's file exists. It throws if the store's folder is missing and unlikely to appear.
    /// </summary>
    public bool Has(string name, Transfer transfer)
    {
        if (FileStamp.Read(GetPath(name)).IsFile)
            return true;

        // A missing folder is no error, since the first upload creates it. If its parent is missing too, it is more
        // likely a network drive that is not mounted.
        var parent = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(folder));
        var canBeCreated = !File.Exists(folder) && Directory.Exists(parent);
        if (!canBeCreated && !Directory.Exists(folder))
            throw new RemoteException("there is no such folder", FailureKind.OneEntry);
        return false;
    }

    public void Put(string name, Spool content, TimeSpan taskDuration, Transfer transfer)
    {
        try
        {
            Disk.WriteAtomically(GetPath(name), file => transfer.Send(content, file));
        }
        catch (FileInUseException error)
        {
            // Another machine is reading this entry, which says nothing about the other entries.
            throw new RemoteException(error.Message, FailureKind.OneEntry);
        }
    }

    public void Dispose() { }

    private string GetPath(string name) => Path.Join(folder, name);
}
