namespace Pando.Platform.RemoteStores;

/// <summary>The most that one entry of a remote cache may be, packed or unpacked.</summary>
internal static class RemoteSizeLimit
{
    public const long Bytes = 2L << 30;

    public static InvalidDataException Exceeded() => new($"it is larger than {Bytes >> 30} GB");
}
