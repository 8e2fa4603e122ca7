using Pando.Engine.Running;

namespace Pando.Reporting.Runs;

/// <summary>Tells several listeners. With none, nothing is printed until the failures and the summary.</summary>
internal sealed class CompositeListener(params IRunListener[] all) : IRunListener
{
    public void Started(TaskRun run) => Array.ForEach(all, listener => listener.Started(run));

    public void Wrote(TaskRun run) => Array.ForEach(all, listener => listener.Wrote(run));

    public void Finished(TaskRun run) => Array.ForEach(all, listener => listener.Finished(run));
}
