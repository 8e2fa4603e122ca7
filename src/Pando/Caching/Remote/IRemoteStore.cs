using Pando.Config;
using Pando.Platform.Files;

namespace Pando.Caching.Remote;

/// <summary>A place that keeps bytes by name. Each call is one attempt, and throws <see cref="RemoteException"/> or <see cref="IOException"/> if it fails.</summary>
internal interface IRemoteStore : IDisposable
{
    static IRemoteStore At(RemoteSettings settings) => settings.Address.Scheme switch
    {
        "file" => new FolderStore(settings.Address.LocalPath),
        "s3" => new S3Store(settings.Address),
        "http" or "https" => new HttpStore(settings.Address),
        _ => new TurboStore(settings.Address),
    };

    /// <summary>False if there is nothing by that name.</summary>
    bool Get(string name, Action<Stream> read, Transfer transfer);

    bool Has(string name, Transfer transfer);

    /// <summary>Replaces whatever has the name.</summary>
    void Put(string name, Spool content, TimeSpan saves, Transfer transfer);
}
