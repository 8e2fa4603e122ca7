using Pando.Model.Actions;

namespace Pando.Ecosystems.DotNet.Actions;

/// <summary><c>restore</c>. The other tasks restore what they need by themselves, so none depends on it.</summary>
internal sealed class RestoreAction(DotNetProject project, DotNetContext run) : DotNetAction(project, run)
{
    protected override bool NeedsBuild => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Dotnet(call, "restore", PropertyArguments(Project.Globals.FromSolution.Concat(Properties)));

    public override bool Prepare(TaskCall call, ActionContext context) => true;

    public override Work CreateWork(TaskCall call)
    {
        if (call.Arguments.Count == 0 && !call.OwnVariables.Any())
        {
            return new InProcessWork(context =>
                Shared.Restorer.Ensure(Project, Properties, call.Force, context)
                    ? ActionResult.Success
                    : ActionResult.Failure
            );
        }
        Shared.Restorer.Unsettle();
        return CreatePlainWork(call, WhyNotWorker(call));
    }

    protected override ActionRequirements GetOwnRequirements(TaskCall call) =>
        new([call.Arguments.Count == 0 && !call.OwnVariables.Any() ? AmongBuilds : Alone]);
}

/// <summary><c>clean</c>, for this project and not for its references.</summary>
internal sealed class CleanAction(DotNetProject project, DotNetContext run) : DotNetAction(project, run)
{
    protected override bool NeedsBuild => false;

    public override IReadOnlyList<string> GetArguments(TaskCall call) =>
        Dotnet(call, "clean", [.. PropertyOptions(), "-p:BuildProjectReferences=false"]);

    public override Work CreateWork(TaskCall call) =>
        WhyNotWorker(call) is { } why
            ? CreatePlainWork(call, why)
            : new InProcessWork(context => RunInWorker("Clean", WithoutReferences, context));

    protected override ActionRequirements GetOwnRequirements(TaskCall call) => new([Alone with { SharedAs = "clean" }]);
}
