namespace Pando.Engine.Caching;

/// <summary>What the cache did for a task. The names appear in JSON output.</summary>
internal enum CacheStatus
{
    /// <summary>The task is not cached.</summary>
    Off,

    /// <summary>The task is cached, but had to run.</summary>
    Miss,

    /// <summary>A hit on this machine.</summary>
    Local,

    /// <summary>A hit in the remote cache.</summary>
    Remote,
}
