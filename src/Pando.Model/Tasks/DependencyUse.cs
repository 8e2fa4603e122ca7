namespace Pando.Model.Tasks;

/// <summary>
/// What a task uses of a task that it depends on. Only that much of the dependency enters the task's cache key.
/// </summary>
internal enum DependencyUse
{
    /// <summary>All that the dependency wrote, and all that went into it.</summary>
    Outputs,

    /// <summary>
    /// Only what code is compiled against, such as a library's public API. If the dependency's tool cannot hash that,
    /// all its outputs count.
    /// </summary>
    Surface,

    /// <summary>Nothing. It must only run first.</summary>
    Order,
}
