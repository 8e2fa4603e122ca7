namespace Pando.Engine.Caching;

internal enum CacheStatus
{
    Off,
    Miss,
    Local,
    Remote,
}
