using Pando.Model.Actions;
using Pando.Platform.Processes;

namespace Pando.Model.Tasks;

/// <summary>
/// A command from the config that tests whether a task is up to date. If it fails, the task runs again.
/// </summary>
/// <param name="Name">What the config calls it.</param>
/// <param name="Create">Gives the command, from the task's call and the time of its last run, if any.</param>
/// <param name="ShowsOutput">Whether its output goes to the task's log.</param>
internal sealed record UpToDateCommand(string Name, Func<TaskCall, DateTime?, Command> Create, bool ShowsOutput);
