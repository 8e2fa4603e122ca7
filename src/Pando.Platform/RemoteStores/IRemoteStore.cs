using Pando.Platform.Files;

namespace Pando.Platform.RemoteStores;

/// <summary>A place that keeps bytes by name. Each call is one attempt, and throws <see cref="RemoteException"/> or <see cref="IOException"/> if it fails.</summary>
internal interface IRemoteStore : IDisposable
{
    static IRemoteStore At(Uri address) =>
        address.Scheme switch
        {
            "file" => new FolderStore(address.LocalPath),
            "s3" => new S3Store(address),
            "http" or "https" => new HttpStore(address),
            _ => new TurboStore(address),
        };

    /// <summary>False if there is nothing by that name.</summary>
    bool Get(string name, Action<Stream> read, Transfer transfer);

    bool Has(string name, Transfer transfer);

    /// <summary>Replaces whatever has the name.</summary>
    void Put(string name, Spool content, TimeSpan saves, Transfer transfer);
}
