namespace Pando.Platform.RemoteStores;

/// <summary>The limit on the size of one entry of a remote cache, packed or unpacked.</summary>
internal static class RemoteSizeLimit
{
    public const long Bytes = 2L << 30;

    public static InvalidDataException CreateError() => new($"it is larger than {Bytes >> 30} GB");
}
