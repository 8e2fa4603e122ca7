namespace Pando.Engine.Running;

/// <summary>Receives the events of a run as they happen. Calls come from many threads.</summary>
internal interface IRunListener
{
    /// <summary>The task's own work has begun. This is not called for a cache hit or a skipped task.</summary>
    void OnTaskStarted(TaskRun run);

    /// <summary>The task has added to its <see cref="TaskRun.Output"/>.</summary>
    void OnTaskOutput(TaskRun run);

    /// <summary>The task has its final status, whether or not it started.</summary>
    void OnTaskFinished(TaskRun run);
}
