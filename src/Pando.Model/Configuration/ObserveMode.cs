namespace Pando.Model.Configuration;

/// <summary>Whether pando watches which files a cached task reads and writes.</summary>
internal enum ObserveMode
{
    /// <summary>The task is observed where the system allows it.</summary>
    Auto,

    /// <summary>A task that cannot be observed is not cached, and an entry stored unobserved is a miss.</summary>
    Required,

    Off,
}
