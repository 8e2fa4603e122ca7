using System.Text;
using Pando.Engine.Running;

namespace Pando.Tests.Reporting;

/// <summary>Sets up the state of tasks in a run, with no runner.</summary>
internal static class TaskRuns
{
    /// <summary>The <c>build</c> of each project, sorted by name. Each takes 2 ms.</summary>
    public static List<TaskRun> Create(params string[] projects)
    {
        var plan = new FakeRepo([.. projects.Select(name => $"{name}:")]).Plan("build");
        return plan.ConvertAll(task => new TaskRun(task) { Duration = TimeSpan.FromMilliseconds(2) });
    }

    public static void Print(this IRunListener listener, TaskRun run, string text)
    {
        run.Output.Append(Encoding.UTF8.GetBytes(text));
        listener.OnTaskOutput(run);
    }

    public static void Pass(this IRunListener listener, TaskRun run)
    {
        run.Status = RunStatus.Ok;
        listener.OnTaskFinished(run);
    }

    public static void Fail(this TaskRun run, string output)
    {
        run.Output.Append(Encoding.UTF8.GetBytes(output));
        run.Status = RunStatus.Error;
        run.ExitCode = 3;
    }
}
