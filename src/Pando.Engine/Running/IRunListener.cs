namespace Pando.Engine.Running;

/// <summary>Hears of a run as it goes. Calls come from many threads.</summary>
internal interface IRunListener
{
    /// <summary>The task's own work has begun. A hit, or a task that is skipped, only finishes.</summary>
    void Started(TaskRun run);

    /// <summary>There is more in <see cref="TaskRun.Output"/>.</summary>
    void Wrote(TaskRun run);

    void Finished(TaskRun run);
}
