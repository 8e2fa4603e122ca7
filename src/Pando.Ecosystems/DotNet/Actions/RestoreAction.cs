using Pando.Model.Actions;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary>
/// The <c>restore</c> task. The other tasks restore by themselves, in one NuGet run that they share, so none depends on
/// this one. It joins that run, unless it has arguments or environment variables of its own.
/// </summary>
internal sealed class RestoreAction(DotNetProject project, DotNetContext dotNet) : DotNetAction(project, dotNet)
{
    protected override bool NeedsBuild => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call)
    {
        // Of two -p options with one name the later wins, so the task's properties override the solution's.
        var properties = Project.Globals.SolutionProperties.Concat(TaskProperties);
        return CreateCommandLine(call, "restore", MSBuildProperties.ToArguments(properties));
    }

    /// <summary>Other tasks restore as their preparation. This one has nothing to prepare, so that succeeds.</summary>
    public override bool Prepare(TaskCall call, ActionContext context) => true;

    public override Work CreateWork(TaskCall call)
    {
        if (CanJoinSharedRestore(call))
            return new InProcessWork(context => JoinSharedRestore(call, context));

        // This command overwrites the results of the shared restore, so the next task must check them again.
        DotNetContext.Restorer.Invalidate();

        // The shared restore runs in the MSBuild worker. --verbose tells the user why this one does not.
        var fallbackReason = ExplainWhyWorkerCannotRun(call);
        return CreateDotNetCommand(call, fallbackReason);
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([CanJoinSharedRestore(call) ? MSBuildClaims.SharedWithBuilds : MSBuildClaims.Exclusive]);

    private static bool CanJoinSharedRestore(TaskCall call) =>
        call.Arguments.Count == 0 && !call.OwnVariableNames.Any();

    private ActionResult JoinSharedRestore(TaskCall call, ActionContext context)
    {
        var isRestored = DotNetContext.Restorer.EnsureRestored(Project, TaskProperties, call.IsForced, context);
        return isRestored ? ActionResult.Success : ActionResult.Failure;
    }
}
