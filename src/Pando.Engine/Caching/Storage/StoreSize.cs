namespace Pando.Engine.Caching.Storage;

/// <summary>The size of the local cache, or of what was removed from it. The bytes include blobs.</summary>
internal sealed record StoreSize(int Entries, long Bytes);
