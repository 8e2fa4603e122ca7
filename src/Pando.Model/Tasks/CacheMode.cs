namespace Pando.Model.Tasks;

/// <summary>What the cache does with a task whose key is unchanged.</summary>
internal enum CacheMode
{
    /// <summary>It restores the outputs and the log from an entry, which any checkout may have stored.</summary>
    Restore,

    /// <summary>It only skips the task, based on its last run in this checkout. No output is stored.</summary>
    Skip,
}
