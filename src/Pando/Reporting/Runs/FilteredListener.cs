using Pando.Engine.Running;

namespace Pando.Reporting.Runs;

/// <summary>
/// Passes on only the events of tasks that get a line: not hidden ones, and skipped ones only if asked.
/// </summary>
internal sealed class FilteredListener(IRunListener inner, bool showsSkipped) : IRunListener
{
    public void OnTaskStarted(TaskRun run)
    {
        if (run.IsReported)
            inner.OnTaskStarted(run);
    }

    /// <summary>This needs no filter: a hidden task has no action, and a skipped one does not run.</summary>
    public void OnTaskOutput(TaskRun run) => inner.OnTaskOutput(run);

    public void OnTaskFinished(TaskRun run)
    {
        if (run.IsReported && (showsSkipped || run.Status != RunStatus.Skip))
            inner.OnTaskFinished(run);
    }
}
