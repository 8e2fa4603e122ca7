namespace Pando.Platform.RemoteStores;

/// <summary>Chooses the kind of remote store by the scheme of its URL.</summary>
internal static class RemoteStoreFactory
{
    /// <param name="address">A URL whose scheme the config has accepted already.</param>
    public static IRemoteStore Create(Uri address) =>
        address.Scheme switch
        {
            "file" => new FolderStore(address.LocalPath),
            "s3" => new S3Store(address),
            "http" or "https" => new HttpStore(address),
            "turbo+http" or "turbo+https" => new TurboStore(address),
            _ => throw new ArgumentException($"no remote store has the scheme {address.Scheme}", nameof(address)),
        };
}
