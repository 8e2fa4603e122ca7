using Pando.Engine.Running;

namespace Pando.Reporting.Runs;

/// <summary>Tells a listener of the tasks that are worth a line.</summary>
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

/// <summary>Tells several listeners. With none, nothing is printed until the failures and the summary.</summary>
internal sealed class CompositeListener(params IRunListener[] all) : IRunListener
{
    public void Started(TaskRun run) => Array.ForEach(all, listener => listener.Started(run));

    public void Wrote(TaskRun run) => Array.ForEach(all, listener => listener.Wrote(run));

    public void Finished(TaskRun run) => Array.ForEach(all, listener => listener.Finished(run));
}
