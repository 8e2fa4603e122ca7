using Pando.Engine.Running;

namespace Pando.Reporting.Runs;

/// <summary>Passes each event of a run on to several listeners. With none, it ignores the events.</summary>
internal sealed class CompositeListener(params IRunListener[] all) : IRunListener
{
    public void OnTaskStarted(TaskRun run) => Array.ForEach(all, listener => listener.OnTaskStarted(run));

    public void OnTaskOutput(TaskRun run) => Array.ForEach(all, listener => listener.OnTaskOutput(run));

    public void OnTaskFinished(TaskRun run) => Array.ForEach(all, listener => listener.OnTaskFinished(run));
}
