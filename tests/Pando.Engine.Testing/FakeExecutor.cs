using System.Collections.Concurrent;
using Pando.Model.Actions;
using Pando.Model.Tasks;

namespace Pando.Engine.Testing;

/// <summary>What an executor was asked to do for one task.</summary>
internal sealed record ExecutedWork(string Id, CommandWork Work, ActionContext Context);

/// <summary>Starts no process. It notes each task, and passes unless the test says otherwise.</summary>
internal sealed class FakeExecutor : IExecutor
{
    /// <summary>In start order.</summary>
    public ConcurrentQueue<ExecutedWork> Executed { get; } = [];

    public string[] Ids => [.. Executed.Select(work => work.Id)];

    /// <summary>What a task does, by its id.</summary>
    public Dictionary<string, Func<ActionContext, ActionResult>> Behaviours { get; } = [];

    public void Fail(string id, int exitCode = 1) => Behaviours[id] = _ => new(exitCode);

    public ActionResult Execute(CommandWork work, ActionContext context)
    {
        var variables = work.Commands[0].Variables!;
        var project = variables["PANDO_PROJECT_NAME"];
        var id = new TaskId(project == "" ? null : project, variables["PANDO_TASK"]!).Text;

        Executed.Enqueue(new(id, work, context));
        return Behaviours.GetValueOrDefault(id)?.Invoke(context) ?? ActionResult.Success;
    }
}
