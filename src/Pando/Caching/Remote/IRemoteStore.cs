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

/// <summary>What a failure says about the requests to come.</summary>
internal enum Setback
{
    /// <summary>It may pass, so the request is tried again.</summary>
    Passing,

    /// <summary>It is about this entry alone.</summary>
    Single,

    /// <summary>Every request of this sort would end the same way.</summary>
    Lasting,
}

internal sealed class RemoteException(string message, Setback setback) : Exception(message)
{
    public Setback Setback => setback;
}
