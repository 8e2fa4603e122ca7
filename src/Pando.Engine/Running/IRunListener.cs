namespace Pando.Engine.Running;

/// <summary>Receives the events of a run as they happen. Calls come from many threads.</summary>
internal interface IRunListener
{
    /// <summary>The task's own work has begun. This is not called for a cache hit or a skipped task.</summary>
    void Started(TaskRun run);

    /// <summary>The task has added to its <see cref="TaskRun.Output"/>.</summary>
    void Wrote(TaskRun run);

    /// <summary>The task has its final status, whether or not it started.</summary>
    void Finished(TaskRun run);
}
