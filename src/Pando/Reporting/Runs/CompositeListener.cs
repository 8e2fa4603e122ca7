using Pando.Engine.Running;

namespace Pando.Reporting.Runs;

/// <summary>Tells several listeners. With none, nothing is printed until the failures and the summary.</summary>
internal sealed class CompositeListener(params IRunListener[] all) : IRunListener
{
    public void OnTaskStarted(TaskRun run) => Array.ForEach(all, listener => listener.OnTaskStarted(run));

    public void OnTaskOutput(TaskRun run) => Array.ForEach(all, listener => listener.OnTaskOutput(run));

    public void OnTaskFinished(TaskRun run) => Array.ForEach(all, listener => listener.OnTaskFinished(run));
}
