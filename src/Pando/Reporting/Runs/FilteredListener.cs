using Pando.Engine.Running;

namespace Pando.Reporting.Runs;

/// <summary>
/// Passes on only the events of tasks that get a line: not hidden ones, and skipped ones only if asked.
/// </summary>
internal sealed class FilteredListener(IRunListener inner, bool showsSkipped) : IRunListener
{
    public void Started(TaskRun run)
    {
        if (run.IsReported)
            inner.Started(run);
    }

    public void Wrote(TaskRun run) => inner.Wrote(run);

    public void Finished(TaskRun run)
    {
        if (run.IsReported && (showsSkipped || run.Status != RunStatus.Skip))
            inner.Finished(run);
    }
}
